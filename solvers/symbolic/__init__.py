"""Scalar symbolic analysis, after SUIF's interprocedural parallelizer (Hall et al.)."""
