"""`factran shell`: queries, rules and commands, from a terminal or a pipe."""
