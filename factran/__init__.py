"""Factran: a declarative whole-program analyzer and optimizer for Fortran."""
