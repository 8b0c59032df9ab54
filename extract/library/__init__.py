"""What is known about routines and modules that have no source in the tree."""
