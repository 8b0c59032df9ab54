"""Looking rows up in an evaluated relation, with few queries and without reading all of it."""

import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from factran.solvers.datalog.expressions import SQL_TYPES
from factran.solvers.datalog.program import Relation, is_own
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.small_strata import IndexedRows
from factran.solvers.datalog.small_terms import Row
from factran.solvers.datalog.syntax import Kind
from factran.solvers.datalog.tables import Tables
from factran.store.database import quote_text

COMMON = 10_000
"""The `spread` of a column whose values tell little."""

_SPREADS = {
    **dict.fromkeys(("Expression", "Site"), 2),
    **dict.fromkeys(("Statement", "Loop"), 4),
    "Variable": 20,
    "symbol": 50,
    **dict.fromkeys(("Procedure", "Scope", "Block", "File"), 100),
}
_LISTED = 30
_QUERIES_BEFORE_WIDENING = 6
_ROWS_WORTH_A_QUERY = 10_000
_MOST_HELD = 3_000_000


def spread(relation: Relation, column: int) -> int:
    """A guess at how many rows share a value, from the column's declaration alone."""
    field = relation.fields[column]
    if field.name == "folder":
        return COMMON
    if field.name == "name" and field.type.name == "Name":
        return _SPREADS["symbol"]
    otherwise = _SPREADS["symbol"] if is_own(relation.key) else COMMON
    return _SPREADS.get(field.type.name, otherwise)


def values_query(rows: Collection[Row], kinds: Sequence[Kind]) -> str:
    """A SELECT of these rows, with their positions in `n` and their values in `c0`, `c1`..."""
    text = quote_text(json.dumps([[n, *map(str, row)] for n, row in enumerate(rows)]))
    columns = "".join(f", r[{i + 2}]::{SQL_TYPES[kind]} AS c{i}" for i, kind in enumerate(kinds))
    listed = f"""SELECT unnest(from_json({text}, '[["VARCHAR"]]')) AS r"""
    return f"SELECT r[1]::INTEGER AS n{columns} FROM ({listed})"


class StoredRows:
    """Keeps all the rows that have each value asked for, and in the end the whole relation."""

    def __init__(self, relation: Relation, tables: Tables, session: Session) -> None:
        self._relation, self._tables, self._session = relation, tables, session
        self._size = tables.size(relation.key)
        self._whole = tables.held(relation.key) if tables.is_small(relation.key) else None
        self._known: dict[int, dict[Any, list[Row]]] = defaultdict(dict)
        self._queries = 0

    def find(self, columns: tuple[int, ...], keys: Collection[Row]) -> dict[Row, list[Row]]:
        """The rows that have each key in `columns`."""
        has_paid = self._queries * _ROWS_WORTH_A_QUERY > self._size + 10 * _ROWS_WORTH_A_QUERY
        if not self._whole and (not columns or (has_paid and self._size <= _MOST_HELD)):
            self._whole = IndexedRows(self._select("true"))
        if self._whole:
            index = self._whole.by(columns)
            return {key: index.get(key[0] if len(key) == 1 else key, []) for key in keys}
        position = self._best_position(columns, keys)
        column, values = columns[position], {key[position] for key in keys}
        known = self._known[column]
        if missing := values - known.keys():
            self._fetch(column, missing)
        found: dict[Row, list[Row]] = {key: [] for key in keys}
        for value in values:
            for row in known[value]:
                if (key := tuple([row[each] for each in columns])) in found:
                    found[key].append(row)
        return found

    def _best_position(self, columns: tuple[int, ...], keys: Collection[Row]) -> int:
        def rank(position: int) -> tuple[bool, int]:
            known = self._known[columns[position]]
            needs_query = any(key[position] not in known for key in keys)
            # Almost every expression has a name of its own, which makes that column slow to scan.
            is_slow = self._relation.fields[columns[position]].type.name == "Expression"
            return needs_query, 60 if is_slow else spread(self._relation, columns[position])

        return min(range(len(columns)), key=rank)

    def _fetch(self, column: int, values: set[Any]) -> None:
        self._queries += 1
        fetched: dict[Any, list[Row]] = {value: [] for value in values}
        for row in self._select(self._test(column, values)):
            fetched.setdefault(row[column], []).append(row)
        self._known[column].update(fetched)

    def _test(self, column: int, values: set[Any]) -> str:
        kind = self._relation.kinds[column]
        if kind != "symbol" or len(values) > _LISTED or any("\0" in value for value in values):
            listed = values_query([(value,) for value in values], [kind])
            return f"c{column} IN (SELECT c0 FROM ({listed}))"
        # A search that walks from statement to statement will want the rest of the procedure.
        prefixes = {value[: value.find("#") + 1] for value in values}
        if self._queries > _QUERIES_BEFORE_WIDENING and len(prefixes) == 1 and "" not in prefixes:
            return f"starts_with(c{column}, {quote_text(*prefixes)})"
        return f"c{column} IN ({', '.join(map(quote_text, sorted(values)))})"

    def _select(self, test: str) -> list[Row]:
        return self._session.execute(f"FROM {self._tables[self._relation.key]} WHERE {test}")
