"""`transform inline`: puts the bodies of procedures in place of their calls."""

DEFAULT_GROWTH = 20
"""In percent of the program's statements."""
SMALLEST_BUDGET = 200
"""In statements, if the user gives no growth."""
