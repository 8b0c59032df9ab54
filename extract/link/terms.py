"""Expressions whose names are resolved and whose types are known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from factran.extract.library.types import UNKNOWN, Operand, Type
from factran.extract.link.symbols import Place, Scope, Symbol


@dataclass(slots=True, eq=False)
class Term:
    """A node of the relation `expression`, which lists the kinds and their operands."""

    kind: str
    value: str
    start: int
    end: int
    type: Type = UNKNOWN
    rank: int = -1
    operands: Sequence[tuple[str, Term]] = ()
    """Each with its role."""
    constant: int | None = None
    """Its value, if it is an integer constant."""
    size: int | None = None
    """The number of its elements, if that is constant."""
    place: Place | None = None
    call: Invocation | None = None
    symbol: Symbol | None = None
    """The procedure that it names or points to."""
    same_as: Term | None = None
    """For a statement function's dummy argument, the actual one."""
    id: str = ""
    """Its name in the facts, once it is there."""

    def as_operand(self) -> Operand:
        text = self.value if self.kind == "literal" and self.type.base == "character" else None
        return Operand(self.type, self.rank, self.constant, self.size, text)


@dataclass(frozen=True, slots=True)
class Actual:
    position: int
    """From 1; 0 if only the keyword is known."""
    keyword: str
    term: Term
    formal: Symbol | None = None
    """The dummy argument in the interface that the call sees."""


@dataclass(frozen=True, slots=True)
class Dispatch:
    """A call through a binding of an object's type."""

    type: Type
    binding: str


@dataclass(frozen=True, slots=True)
class Invocation:
    kind: str
    """A kind of the relation `site`."""
    callees: Sequence[Term | Dispatch]
    """Empty if nothing is known of what is called."""
    actuals: Sequence[Actual]
    interface: Scope | None = None
    ambiguous: bool = False
    may_be_intrinsic: bool = False
    """Whether the operands may simply be read instead."""


Arguments = Sequence[tuple[str, Term]]
"""Actual arguments in their written order, each with its keyword or ""."""
