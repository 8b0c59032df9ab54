"""How a solver package's `manifest.py` describes its solvers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Solver:
    module: str
    """It has a function `solve(relation, shared)`, and is imported only when one is needed."""
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


def names(text: str, prefix: str = "") -> tuple[str, ...]:
    return tuple(prefix + name for name in text.split())
