"""`transform place-remaps`: writes the placement that solvers/remaps finds."""
