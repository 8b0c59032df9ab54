"""How many rows an atom has, how many values its variables take, and how evenly.

DuckDB knows little about string keys, and nothing about a recursive table's size. So we order the
joins ourselves, from counts that we measure just before each stratum runs. They decide only how
soon an answer comes, so those of an earlier command serve while a relation keeps about its size.
"""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from factran.solvers.datalog.flows import Size
from factran.solvers.datalog.scans import Scan, SqlTable
from factran.solvers.datalog.session import Session

Measures = dict[str, int]
"""Of one relation, by the SQL that gives each."""

_MANY_ROWS = 100_000
_ALL_ROWS = "count(*)"
_DRIFT = 0.05
_SAMPLED_ROWS = 1000
_ODDS_AGAINST_EQUAL = (
    "count(*) * count(*) // list_sum([1] || [n * (n - 1) for n in map_values(histogram({}))])"
)
"""Two rows of a sample have the same value once in so many times."""


class EarlierCounts:
    """The measures that a cache folder keeps. A file that is damaged counts as empty."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "counts.json"
        self._saved = "{}"

    @cached_property
    def _by_relation(self) -> dict[str, Measures]:
        try:
            self._saved = self._path.read_text()
            return {
                key: {sql: abs(int(number)) for sql, number in measures.items()}
                for key, measures in json.loads(self._saved).items()
            }
        except (OSError, ValueError, TypeError, AttributeError, OverflowError, RecursionError):
            return {}

    def of(self, key: str, size: int) -> Measures:
        """What is added to them is saved too."""
        if abs(self._by_relation.get(key, {}).get(_ALL_ROWS, -1) - size) > _DRIFT * size:
            self._by_relation[key] = {_ALL_ROWS: size}
        return self._by_relation[key]

    def save(self) -> None:
        if (text := json.dumps(self._by_relation)) != self._saved:
            self._saved = text
            with suppress(OSError):
                self._path.write_text(text)


@dataclass(frozen=True)
class Counts:
    """Measures complete relations, each thing once."""

    session: Session
    earlier: EarlierCounts | None = None
    _known: dict[str, Measures] = field(default_factory=dict)
    _stored: set[str] = field(default_factory=set)
    _empty: set[str] = field(default_factory=set)
    _worth_sampling: set[str] = field(default_factory=set)
    """A round's own tables are not: they are read too seldom."""

    def add(self, key: str, table: SqlTable, size: int) -> None:
        # Reading a large table of the database takes too long, so DuckDB's estimates must do.
        if table.columns and size > _MANY_ROWS:
            self._stored.add(table.name)
        if size > _SAMPLED_ROWS:
            self._worth_sampling.add(table.name)
        if not size:
            self._empty.add(table.name)
        if table.name not in self._known:
            self._known[table.name] = (
                self.earlier.of(key, size) if self.earlier else {_ALL_ROWS: size}
            )

    def is_empty(self, source: Scan) -> bool:
        """Unlike the measures, this is sure if it is true."""
        return source.table in self._empty

    def rows(self, source: Scan) -> int:
        return self._measure(source, [_ALL_ROWS])[0]

    def of(self, source: Scan) -> Size:
        is_estimated = source.table in self._stored and not source.where
        measure = "stats({}).approx_unique" if is_estimated else "approx_count_distinct({})"
        measures = map(measure.format, source.variables.values())
        rows, *counts = self._measure(source, [_ALL_ROWS, *measures])
        values = {
            name: max(min(count or rows, rows), 1)
            for name, count in zip(source.variables, counts, strict=True)
        }
        return Size(max(rows, 1), values)

    def with_skews(self, source: Scan) -> Size:
        """Among many local variables with a few rows each, one global may have thousands."""
        size = self.of(source)
        if size.rows <= _SAMPLED_ROWS or source.table not in self._worth_sampling:
            return size
        sample = f"USING SAMPLE {100 * _SAMPLED_ROWS / size.rows:f} PERCENT (bernoulli, 1)"
        measures = list(map(_ODDS_AGAINST_EQUAL.format, source.variables.values()))
        odds = self._measure(source, measures, f"FROM ({source.rows}) {sample}")
        pairs = zip(size.values.items(), odds, strict=True)
        return replace(size, skews={name: count / max(each, 1) for (name, count), each in pairs})

    def _measure(self, source: Scan, measures: list[str], rows: str = "") -> list[int]:
        known, where = self._known.setdefault(source.table, {}), source.where
        if missing := [measure for measure in measures if measure + where not in known]:
            select = f"SELECT {', '.join(missing)} {rows or source.rows} LIMIT 1"
            [numbers] = self.session.execute(select)
            known.update((m + where, n or 0) for m, n in zip(missing, numbers, strict=True))
        return [known[measure + where] for measure in measures]
