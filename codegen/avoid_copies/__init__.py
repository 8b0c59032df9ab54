"""Probabilistic procedure cloning, against the copies of strided array arguments."""

DEFAULT_THRESHOLD = 0.5
