"""The text of one statement in, its syntax tree out."""
