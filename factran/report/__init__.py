"""The static HTML report."""

PARTS = ("constants", "dataflow", "findings", "loops", "sections")
"""Those that take long on a large tree, and so can be left out."""
