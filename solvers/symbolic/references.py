"""Designators whose subscripts have symbolic values."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from factran.solvers.algebra.integers import trip_count
from factran.solvers.algebra.values import ONE, Value
from factran.solvers.model.records import Variable


class Bounds(NamedTuple):
    """Of one dimension. None is not known."""

    lower: Value | None
    upper: Value | None
    extent: Value | None


class Triplet(NamedTuple):
    lower: Value | None
    upper: Value | None
    stride: Value | None = ONE

    @property
    def extent(self) -> Value | None:
        lower, upper, stride = self
        return trip_count(lower, upper, stride) if lower and upper and stride else None

    def at(self, position: Value | None) -> Value | None:
        """Its element number `position`, from 1."""
        if position is None or self.lower is None or self.stride is None:
            return None
        return self.lower + (position - 1) * self.stride


Subscript = Value | Triplet | None
"""None is one that is not known. A vector subscript is a Triplet of None."""


@dataclass(frozen=True, slots=True)
class Part:
    """A variable or component, with a subscript for each of its dimensions."""

    declared: Variable
    path: str
    bounds: tuple[Bounds, ...]
    subscripts: tuple[Subscript, ...]
    is_whole: bool = True
    """Whether it is written without subscripts."""


@dataclass(frozen=True, slots=True)
class Reference:
    parts: tuple[Part, ...]
    is_partial: bool = False
    """Whether it is only a part of each element, as a substring is."""

    @property
    def variable(self) -> Variable:
        return self.parts[0].declared

    @property
    def last(self) -> Part:
        return self.parts[-1]

    @property
    def subscripts(self) -> tuple[Subscript, ...]:
        return tuple(subscript for part in self.parts for subscript in part.subscripts)

    @property
    def triplets(self) -> list[Triplet]:
        return [subscript for subscript in self.subscripts if isinstance(subscript, Triplet)]

    @property
    def is_whole_array(self) -> bool:
        return self.last.is_whole and bool(self.last.subscripts) and not self.is_partial

    @property
    def is_contiguous(self) -> bool:
        """Whether its form alone shows that its elements lie side by side."""
        last, declared = self.last, self.last.declared
        is_open = (
            declared.shape in ("assumed_shape", "assumed_rank") or "pointer" in declared.attributes
        )
        triplets = [each for each in last.subscripts if isinstance(each, Triplet)]
        if (is_open and "contiguous" not in declared.attributes) or self.is_partial:
            return False
        pairs = zip(triplets[:-1], last.bounds, strict=False)
        return (
            triplets == self.triplets == list(last.subscripts[: len(triplets)])
            and all(each.stride is ONE for each in triplets)
            and (last.is_whole or all(all(t) and t[:2] == bounds[:2] for t, bounds in pairs))
        )

    def own_bounds(self) -> list[Bounds]:
        """Those that `lbound` and `ubound` see: a section starts at 1."""
        if self.is_whole_array:
            return list(self.last.bounds)
        return [Bounds(ONE, each.extent, each.extent) for each in self.triplets]

    def subscripted(self, subscripts: list[Subscript]) -> "Reference | None":
        """Of a whole array, or of the section that an associate name stands for."""
        if self.is_whole_array:
            if len(subscripts) != len(self.last.subscripts):
                return None
            part = replace(self.last, subscripts=tuple(subscripts), is_whole=False)
            return replace(self, parts=(*self.parts[:-1], part))
        if len(subscripts) != len(self.triplets):
            return None
        given = iter(subscripts)

        def composed(outer: Subscript) -> Subscript:
            if not isinstance(outer, Triplet):
                return outer
            inner = next(given)
            if not isinstance(inner, Triplet):
                return outer.at(inner)
            stride = inner.stride * outer.stride if inner.stride and outer.stride else None
            return Triplet(outer.at(inner.lower), outer.at(inner.upper), stride)

        parts = (
            replace(part, subscripts=tuple(map(composed, part.subscripts)), is_whole=False)
            if part.subscripts
            else part
            for part in self.parts
        )
        return replace(self, parts=tuple(parts))
