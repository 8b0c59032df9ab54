"""Scalar symbolic analysis, after Hall et al., "Interprocedural Parallelization Analysis in SUIF"."""
