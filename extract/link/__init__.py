"""Scopes, declarations and name resolution."""
