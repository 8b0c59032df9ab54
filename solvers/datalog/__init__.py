"""Soufflé's language, run on DuckDB or on Soufflé itself."""
