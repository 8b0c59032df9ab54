"""The reader's limits. Each is far above what real programs need, and stops a runaway quickly."""

FILE_BYTES = 64 * 2**20
STATEMENT_CHARACTERS = 4_000_000
INCLUDE_DEPTH = 100
INCLUDES = 50_000
"""Of all kinds and at every depth, for one source file."""
INCLUDED_BYTES = 128 * 2**20
MACRO_DEPTH = 100
MACRO_ARGUMENT_LINES = 1_000
UNCLOSED_MACRO_CALLS = 50
"""After so many, no more closing parentheses are sought on later lines."""
MACRO_CHARACTERS_PER_LINE = 4_000_000
"""The text that expansion handles for one line, intermediate results included."""
MACRO_CHARACTERS_PER_FILE = 100_000_000
MACRO_CHARACTERS_PER_USE = 50
"""What each use of a macro counts beside its text, so that empty macros cannot run away either."""
NESTING_DEPTH = 1_000
"""Of constructs, interface blocks and procedures."""
STATEMENT_FUNCTION_EXPANSIONS = 5_000
"""For one reference, with those that its body makes in turn."""


class LimitExceeded(Exception):
    """Ends the reading of a file. Its message gives the cause, and then the remedy."""
