"""Relations looked up by their first column, each fetched when it is first needed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

Row = tuple[Any, ...]


def by_first(rows: Iterable[Row]) -> dict[Any, list[Row]]:
    """The other columns of the rows that start with each value, in the order given."""
    found: defaultdict[Any, list[Row]] = defaultdict(list)
    for row in rows:
        found[row[0]].append(row[1:])
    return dict(found)


class Facts:
    def __init__(self, sorted_rows: Callable[[str], Sequence[Row]]) -> None:
        self.rows = cache(sorted_rows)
        self._grouped: Callable[[str], Mapping[Any, list[Row]]] = cache(
            lambda relation: by_first(self.rows(relation))
        )

    def of(self, relation: str, key: str) -> Sequence[Row]:
        """The other columns of the rows that start with `key`, sorted."""
        return self._grouped(relation).get(key, ())

    def values(self, relation: str, key: str) -> list[Any]:
        """The second column of those rows."""
        return [row[0] for row in self.of(relation, key)]

    def value(self, relation: str, key: str) -> str:
        """The first of those values, or else the empty text."""
        return str(next(iter(self.values(relation, key)), ""))

    def holds(self, relation: str, key: str) -> bool:
        return key in self._grouped(relation)
