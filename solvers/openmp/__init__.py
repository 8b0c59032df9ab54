"""What `parallelize` needs to know, and rules derive badly."""
