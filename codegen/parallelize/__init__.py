"""`parallelize`: OpenMP directives on the loops that are safe and worth it."""

DEFAULT_MIN_WORK = 50_000
