"""Symbolic maps: the value of each variable, in terms of the values at the start of a region."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from factran.solvers.algebra.values import FALSE, TRUE, Sort, Value, leaf, node
from factran.solvers.model.records import Statement
from factran.solvers.model.regions import Region
from factran.solvers.symbolic.layers import Family, Layer

LARGEST_VALUE = 60
"""A value with more nodes than this becomes a symbol."""

CONTENT = ""
ALLOCATION = "#"
"""The bounds of allocatables and pointers."""
DECLARED = "&"
"""Bounds that are fixed while the array exists."""
PRESENCE = "?"


class Key(NamedTuple):
    """Something that has a value. Writing a path also writes all that lies below it."""

    space: str
    root: str
    """A location."""
    path: str = ""

    def parents(self) -> Iterator[Key]:
        path = self.path
        while path:
            path = path.rpartition("%")[0]
            yield Key(self.space, self.root, path)

    def holds(self, other: Key) -> bool:
        return self[:2] == other[:2] and other.path.startswith(f"{self.path}%")


def bound_key(space: str, root: str, path: str, which: str, dimension: int) -> Key:
    """`which` is `lbound`, `ubound` or `size`."""
    return Key(space, root, f"{path}%({which} {dimension})")


class Symbol(NamedTuple):
    """What a leaf stands for. It may differ between iterations of `owner`, and of no inner loop."""

    kind: str
    """`start`: what `key` holds when `owner` starts. `index`: the number of the iteration, or the
    DO variable. `opaque`: an unknown value that arises at `at`. `ranging`: the index of a FORALL or
    implied DO, which takes many values in one statement."""
    owner: Region | None
    key: Key | None = None
    at: Statement | None = None
    detail: Hashable = None


def start(region: Region | None, key: Key, sort: Sort) -> Value:
    return leaf(sort, Symbol("start", region, key))


def opaque(
    region: Region, at: Statement, key: Key | None, sort: Sort, detail: Hashable = None
) -> Value:
    return leaf(sort, Symbol("opaque", region, key, at, detail))


def varies_in(value: Value, loop: Region) -> bool:
    return any((owner := each.data.owner) and owner.is_within(loop) for each in value.leaves)


Entries = Mapping[Key, Value]
"""The keys of one family that have changed, with their values."""


def holder_of(key: Key, keys: Container[Key]) -> Key | None:
    """The key itself, or the nearest above it."""
    if key in keys:
        return key
    return next((each for each in key.parents() if each in keys), None) if key.path else None


def part_of(value: Value, holder: Key, key: Key, sort: Sort) -> Value:
    """What `key` holds, if `holder` has `value`."""
    if holder == key and value.sort == sort:
        return value
    return node("part", sort, (value,), key.path[len(holder.path) :])


def read_from(entries: Entries, region: Region, key: Key, sort: Sort) -> Value:
    holder = holder_of(key, entries)
    return part_of(entries[holder], holder, key, sort) if holder else start(region, key, sort)


def overlaid(family: Family, earlier: Callable[[Family], Entries], changes: Entries) -> Entries:
    """The entries after some changes, which take place together."""
    if Key(*family) in changes:
        return changes
    if not changes:
        return earlier(family)
    entries = earlier(family).items()
    kept = {key: value for key, value in entries if not any(k in changes for k in key.parents())}
    return {**kept, **changes}


@dataclass(frozen=True, slots=True)
class State:
    """What has no entry holds what it held at the start of the region."""

    region: Region
    layer: Layer
    path: tuple[Value, ...] = ()
    """Conditions that hold whenever control gets here from the start of the region."""
    is_dead: bool = False
    """Whether it never does."""

    def has_changed(self, key: Key) -> bool:
        return holder_of(key, self.layer.entries(key[:2])) is not None

    def read(self, key: Key, sort: Sort) -> Value:
        return read_from(self.layer.entries(key[:2]), self.region, key, sort)

    def writing(self, changes: Entries) -> State:
        if not changes:
            return self
        grouped: dict[Family, dict[Key, Value]] = {}
        for key, value in changes.items():
            grouped.setdefault(key[:2], {})[key] = value
        layer = Layer(self.layer, self.layer.numbering.mask(grouped))
        layer.known = {f: overlaid(f, self.layer.entries, each) for f, each in grouped.items()}
        return State(self.region, layer, self.path, self.is_dead)

    def deferring(self, mask: int, changes: Callable[[Family], Entries]) -> State:
        """As `writing`, but the changes to a family of `mask` are asked for when it is read."""
        if not mask:
            return self
        below = self.layer
        layer = Layer(below, mask, lambda family: overlaid(family, below.entries, changes(family)))
        return State(self.region, layer, self.path, self.is_dead)

    def assuming(self, conditions: tuple[Value, ...]) -> State:
        if not conditions:
            return self
        added = tuple(each for each in conditions if each is not TRUE and each is not FALSE)
        is_dead = self.is_dead or FALSE in conditions
        return State(self.region, self.layer, self.path + added, is_dead)
