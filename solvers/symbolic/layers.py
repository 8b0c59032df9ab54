"""A persistent map whose entries are worked out only when they are asked for.

A call may change thousands of globals, and each join or loop after it would need a new symbol for
every one. Few are ever read. So a layer only says which variables it may change, as a set of bits,
and keeps a function that tells how.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

Family = tuple[str, str]
"""A space and a root: one variable, with all its components."""
Entries = Mapping[Any, Any]

NOTHING: Entries = {}
_DEEPEST_DEMAND = 50


class Numbering:
    """The bits of one procedure's families."""

    def __init__(self) -> None:
        self.bits: dict[Family, int] = {}
        self._masks: dict[Hashable, int] = {}

    def mask(self, families: Iterable[Family]) -> int:
        bits, mask = self.bits, 0
        for family in families:
            if family not in bits:
                bits[family] = 1 << len(bits)
            mask |= bits[family]
        return mask

    def shared_mask(self, families: frozenset[Family]) -> int:
        """For a set that comes up again and again."""
        if families not in self._masks:
            self._masks[families] = self.mask(families)
        return self._masks[families]

    def among(self, mask: int) -> Iterator[Family]:
        digits = reversed(f"{mask:b}")
        return (family for family, digit in zip(self.bits, digits, strict=False) if digit == "1")


class Layer:
    __slots__ = ("_make", "_span", "below", "changed", "depth", "jump", "known", "numbering", "own")

    def __init__(
        self,
        below: Layer | None = None,
        own: int = 0,
        make: Callable[[Family], Entries] | None = None,
    ) -> None:
        """`make` gives the entries of the families in `own`, unless they are put in `known`."""
        self.numbering: Numbering = below.numbering if below else Numbering()
        self.below: Layer = below or self
        self.own, self._make = own, make
        self.known: dict[Family, Entries] = {}
        self.depth: int = below.depth + 1 if below else 0
        self.changed: int = own | below.changed if below else 0
        """All that may have changed, in this layer or below it."""
        # Skew-binary jumps make a search logarithmic. `_span` is what the layers jumped over own.
        self.jump: Layer = self.below
        self._span: int = own
        if below and below.depth - below.jump.depth == below.jump.depth - below.jump.jump.depth:
            self.jump, self._span = below.jump.jump, own | below._span | below.jump._span

    def entries(self, family: Family) -> Entries:
        bit = self.numbering.bits.get(family, 0)
        if not self.changed & bit:
            return NOTHING
        layer = self
        while not layer.own & bit:
            layer = layer.below if layer._span & bit else layer.jump
        found = layer.known.get(family)
        return _demand(layer, family) if found is None else found

    def work_out(self, family: Family) -> None:
        assert self._make
        self.known[family] = self._make(family)

    def joined(self, other: Layer, make: Callable[[Family], Entries]) -> Layer:
        """A layer on the last that both share, for all that either has changed since."""
        one, own = self, 0
        while one is not other:
            one, other = (one, other) if one.depth >= other.depth else (other, one)
            can_jump = one.jump.depth >= other.depth
            own |= one._span if can_jump else one.own
            one = one.jump if can_jump else one.below
        return Layer(one, own, make) if own else one


class _TooDeepError(Exception):
    """Unwinds a chain of demands, so that its far end can be worked out first."""


_depth = 0


def _demand(layer: Layer, family: Family) -> Entries:
    """A chain may be as long as the program, which no stack would hold."""
    global _depth
    if _depth == _DEEPEST_DEMAND:
        raise _TooDeepError(layer, family)
    pending = [(layer, family)]
    _depth += 1
    try:
        while pending:
            try:
                pending[-1][0].work_out(pending[-1][1])
                pending.pop()
            except _TooDeepError as further:
                if _depth > 1:
                    raise
                pending.append((further.args[0], further.args[1]))
    finally:
        _depth -= 1
    return layer.known[family]
