"""Procedure cloning by constant arguments."""

SMALLEST_BUDGET = 500
"""Statements that clones may add by default, however small the program."""
DEFAULT_GROWTH = 20
"""Percent."""
