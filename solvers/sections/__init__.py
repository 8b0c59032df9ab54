"""Array data-flow analysis and dependence tests, after Hall et al., 5 and 6."""
