"""Where the rows of each complete relation are: in DuckDB, in Python if they are few, or in both.

They move only when they are asked for in the other place.
"""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from weakref import finalize

from factran.solvers.datalog.expressions import SQL_TYPES
from factran.solvers.datalog.program import Relation
from factran.solvers.datalog.scans import SqlTable
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.small_strata import IndexedRows
from factran.solvers.datalog.small_terms import Row
from factran.store.database import quote_name, quote_path

FEW_ROWS = 5000
_BATCH = 20_000
_SERIAL = count()


def new_table(relation: Relation) -> str:
    return quote_name(f"{relation.name}#{next(_SERIAL)}")


def is_plain(relation: Relation) -> bool:
    """Whether Python's values behave as those of its columns do."""
    return all(kind in ("symbol", "number") for kind in relation.kinds)


def load_rows(session: Session, relation: Relation, rows: Sequence[Row]) -> str:
    """A new table of these rows."""
    columns = [f"row[{i + 1}]::{SQL_TYPES[kind]} AS c{i}" for i, kind in enumerate(relation.kinds)]
    table = new_table(relation)
    for start in range(0, len(rows) or 1, _BATCH):
        # One JSON text is passed much faster than a Python list.
        texts = json.dumps([[str(value) for value in row] for row in rows[start : start + _BATCH]])
        session.execute(
            (f"INSERT INTO {table} " if start else f"CREATE TABLE {table} AS ")
            + f"SELECT {', '.join(columns) or '0 AS tag'} "
            """FROM (SELECT unnest(from_json(?, '[["VARCHAR"]]')) AS row)""",
            texts,
        )
    return table


@dataclass
class _Entry:
    relation: Relation
    size: int
    table: str | None = None
    held: IndexedRows | None = None
    is_in_file: bool = False
    stored: SqlTable | None = None
    """Where `table` reads the rows of a fact relation from."""


class Tables(Mapping[str, str]):
    """By key, a table's name or a query in parentheses."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._entries: dict[str, _Entry] = {}

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, key: str) -> str:
        entry = self._entries[key]
        if entry.table is None:
            assert entry.held
            entry.table = load_rows(self._session, entry.relation, entry.held.rows)
        return entry.table

    def add_table(
        self, relation: Relation, table: str, size: int, stored: SqlTable | None = None
    ) -> None:
        self.drop(relation.key)
        self._entries[relation.key] = _Entry(relation, size, table=table, stored=stored)

    def add_file(self, relation: Relation, path: Path) -> None:
        """A query that wants few of a Parquet file's rows should not have to copy them all.

        The file stays open, so that neither its deletion nor another file can change those rows.
        """
        file = path.open("rb")
        finalize(self, file.close)
        name = held if os.path.exists(held := f"/dev/fd/{file.fileno()}") else path.absolute()
        rows = f"(FROM read_parquet({quote_path(name)}, hive_partitioning = false))"
        # DuckDB would take a later file with the same descriptor for this one.
        self._session.execute("SET enable_external_file_cache = false")
        [(size,)] = self._session.execute(f"SELECT count(*) FROM {rows}")
        self.drop(relation.key)
        self._entries[relation.key] = _Entry(relation, size, table=rows, is_in_file=True)

    def to_scan(self, key: str, *, once: bool = False) -> SqlTable:
        """A file that is read more than `once` is first copied into memory."""
        if (entry := self._entries[key]).is_in_file and not once:
            table = new_table(entry.relation)
            self._session.execute(f"CREATE TABLE {table} AS FROM {entry.table}")
            self.add_table(entry.relation, table, entry.size)
        return entry.stored or SqlTable(self[key])

    def add_rows(self, relation: Relation, held: IndexedRows) -> None:
        self.drop(relation.key)
        self._entries[relation.key] = _Entry(relation, len(held.rows), held=held)

    def drop(self, key: str) -> None:
        entry = self._entries.pop(key, None)
        if entry and entry.table and not entry.table.startswith("("):
            self._session.execute(f"DROP TABLE {entry.table}")

    def size(self, key: str) -> int:
        return self._entries[key].size

    def is_small(self, key: str) -> bool:
        entry = self._entries[key]
        return entry.size <= FEW_ROWS and is_plain(entry.relation)

    def held(self, key: str) -> IndexedRows:
        """The rows of a small relation."""
        entry = self._entries[key]
        if entry.held is None:
            has_values = entry.size and entry.relation.fields
            rows = self._session.execute(f"FROM {entry.table}") if has_values else [()] * entry.size
            entry.held = IndexedRows(rows)
        return entry.held

    def stream(self, key: str) -> Iterator[Row]:
        """The rows, a batch at a time."""
        if self.is_small(key):
            yield from self.held(key).rows
            return
        with self._session.connection.cursor() as cursor:
            cursor.execute(f"FROM {self[key]}")
            while batch := cursor.fetchmany(_BATCH):
                yield from batch
