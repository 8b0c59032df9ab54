"""The relations that placement reads, each fetched when it is first needed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from factran.solvers.catalog import Read

Row = tuple[Any, ...]


class Facts:
    def __init__(self, read: Read) -> None:
        self._read = read
        self.rows = cache(self._rows)
        self.grouped = cache(self._grouped)

    def _rows(self, relation: str) -> Sequence[Row]:
        return sorted(self._read(relation))

    def _grouped(self, relation: str) -> Mapping[str, list[Row]]:
        found: defaultdict[str, list[Row]] = defaultdict(list)
        for row in self.rows(relation):
            found[row[0]].append(row[1:])
        return dict(found)

    def of(self, relation: str, key: str) -> Sequence[Row]:
        """The other columns of the rows that start with `key`."""
        return self.grouped(relation).get(key, ())

    def values(self, relation: str, key: str) -> list[Any]:
        return [row[0] for row in self.of(relation, key)]

    def value(self, relation: str, key: str) -> str:
        """The second column of the first such row, or else the empty text."""
        return str(next(iter(self.values(relation, key)), ""))

    def holds(self, relation: str, key: str) -> bool:
        return key in self.grouped(relation)


def connected(pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    """The component of each node. Importing networkx would take longer than most placements."""
    components: dict[str, set[str]] = {}
    for one, other in pairs:
        small, large = sorted((components.setdefault(x, {x}) for x in (one, other)), key=len)
        if small is not large:
            large |= small
            components.update(dict.fromkeys(small, large))
    return components
