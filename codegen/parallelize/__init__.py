"""`parallelize`: OpenMP directives on the loops that are safe and worth it."""
