"""The program as the solvers see it, built from relations."""
