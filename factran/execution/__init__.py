"""Building and running scratch copies of a program, for `verify` and `profile`."""
