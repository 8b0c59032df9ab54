"""The database directory, source locations and the error types."""
