"""Errors are worded for the commands. In Python, a note says what stands for each flag."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from factran.store.errors import FactranError

_SAME_NAME = (
    *("callee", "db", "engine", "exclude", "facts", "form", "growth", "iterations"),
    *("line-length", "models", "only", "out", "runnable", "strict", "threshold"),
)
_IN_PYTHON = {f"--{flag}": f"the argument `{flag.replace('-', '_')}`" for flag in _SAME_NAME} | {
    "--all": "the argument `everywhere`",
    "--in-place": "the method `write_in_place`",
    "--max-memory": "the environment variable FACTRAN_MAX_MEMORY",
    "--max-rows": "the environment variable FACTRAN_MAX_ROWS",
    "--rules": "the method `load`",
    "--sql": "the method `sql`",
}


@contextmanager
def explaining_flags() -> Iterator[None]:
    """A traceback shows an error's notes, and a command does not."""
    try:
        yield
    except FactranError as error:
        for flag in dict.fromkeys(re.findall(r"--[a-z-]+", f"{error.cause} {error.remedy}")):
            if flag in _IN_PYTHON:
                error.add_note(f"  In Python, {flag} is {_IN_PYTHON[flag]}.")
        raise
