"""Loop embedding: a loop around a call moves into a copy of the procedure."""
