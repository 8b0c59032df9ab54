"""Users' answer set programs, run on clingo over the relations."""
