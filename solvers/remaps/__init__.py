"""Interprocedural placement of HPF remappings, on the analyses of rules/motion."""

LEVELS = ("none", "pure-1step", "pure", "full-1step", "full")
ITERATIONS = 20
"""The default limit on the rounds of `pure` and `full`."""
