"""How a solver package's `manifest.py` describes its solvers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Solver:
    module: str
    """It has a function `solve(relation, shared)`, and is imported only when one is needed."""
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    fed: tuple[str, ...] = ()
    """If it serves a component that users instantiate: the members that it also reads. Its outputs
    are then members too, and are declared with `.input NAME(solved=true)`."""


def names(text: str, prefix: str = "") -> tuple[str, ...]:
    return tuple(prefix + name for name in text.split())
