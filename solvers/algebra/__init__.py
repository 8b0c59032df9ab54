"""Symbolic values: polynomials, conditions, and what follows from them."""
