"""Symbolic maps: the value of each variable, in terms of the values at the start of a region."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from factran.solvers.algebra.values import FALSE, TRUE, Sort, Value, leaf, node
from factran.solvers.model.records import Statement
from factran.solvers.model.regions import Region

LARGEST_VALUE = 60
"""A value with more nodes than this becomes a symbol."""

_MOST_RECENT = 32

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


@dataclass(frozen=True, slots=True)
class State:
    """What has no entry holds what it held at the start of the region."""

    region: Region
    path: tuple[Value, ...] = ()
    """Conditions that hold whenever control gets here from the start of the region."""
    is_dead: bool = False
    """Whether it never does."""
    # Most statements change little, so they share `older` and copy only `recent`.
    older: Mapping[Key, Value] = field(default_factory=dict)
    recent: Mapping[Key, Value] = field(default_factory=dict)

    @property
    def changes(self) -> dict[Key, Value]:
        return {**self.older, **self.recent}

    def entry(self, key: Key) -> Value | None:
        return self.recent.get(key) or self.older.get(key)

    def has_changed(self, key: Key) -> bool:
        return any(map(self.entry, (key, *key.parents())))

    def read(self, key: Key, sort: Sort) -> Value:
        value, holder = self.entry(key), key
        for holder in key.parents() if value is None and key.path else ():
            if value := self.entry(holder):
                break
        if value is None:
            return start(self.region, key, sort)
        if holder == key and value.sort == sort:
            return value
        return node("part", sort, (value,), key.path[len(holder.path) :])

    def writing(self, changes: Mapping[Key, Value]) -> State:
        """The changes take place together."""
        if not changes:
            return self
        older, recent = self.older, self.recent
        roots = {key[:2] for key, value in changes.items() if value.sort == "storage"}
        if roots and (below := [k for k in (*older, *recent) if k.path and k[:2] in roots]):
            stale = {key for key in below if any(each in changes for each in key.parents())}
            if stale:
                older, recent = {k: v for k, v in self.changes.items() if k not in stale}, {}
        recent = {**recent, **changes}
        if len(recent) > _MOST_RECENT:
            older, recent = {**older, **recent}, {}
        return State(self.region, self.path, self.is_dead, older, recent)

    def assuming(self, conditions: tuple[Value, ...]) -> State:
        if not conditions:
            return self
        added = tuple(each for each in conditions if each is not TRUE and each is not FALSE)
        return replace(self, path=self.path + added, is_dead=self.is_dead or FALSE in conditions)
