"""Relations and source text in, edits out."""
