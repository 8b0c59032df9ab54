"""Files in, logical statements with their exact places out."""
