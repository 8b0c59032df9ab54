"""From the rules of the checks to findings, and their formats."""
