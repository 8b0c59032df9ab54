"""How much `--growth PERCENT` lets a transformation add."""

import math

from factran.store.errors import FactranError

_UNLIMITED = 10**9
"""Statements. It fits clingo's integers."""


def check_growth(growth: float | None) -> None:
    if growth is not None and not (isinstance(growth, int | float) and 0 <= growth < math.inf):
        raise FactranError(f"`--growth {growth}` is no percentage", "Give a number, such as 20.")


def allowance(size: int, growth: float | None, default: int, least: int) -> int:
    """In statements, for a program of `size`. Only the `default` percentage has a `least`."""
    allowed = max(size * default / 100, least) if growth is None else size * growth / 100
    return int(min(allowed, _UNLIMITED))
