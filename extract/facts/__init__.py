"""Resolved program units in, rows of the fact schema out."""
