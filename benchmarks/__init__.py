"""Measurements on source trees that you name. docs/figures.md gives the method."""
