"""What a database holds, and the SQL that puts it into its tables."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, NamedTuple

import duckdb

from factran.store.database import (
    FORMAT_VERSION,
    SQL_TYPES,
    Column,
    Schema,
    quote_name,
    quote_path,
    quote_text,
)
from factran.store.spool import SOURCES, Row

_LONGEST_ROW = 1 << 27
_FEW_PARTS = 20
_FEW_BYTES = 1_000_000


class Input(NamedTuple):
    """A file that the user gave to `analyze`."""

    name: str
    role: Literal["source", "models"]
    options: Mapping[str, Any]
    """How it was read, as JSON values."""


@dataclass(frozen=True)
class Contents:
    """What the next database holds."""

    schema: Schema
    parts: Collection[int]
    """The parts whose rows it has, be they spooled or in the old database."""
    sources: Mapping[str, str]
    """The digest of each file that it was made from, by name."""
    meta: Mapping[str, Any]
    """JSON values, which `Database.meta` gives back."""
    state: Any
    """A JSON value that only the next update reads."""
    inputs: Sequence[Input] = ()
    """With the text of `sources`, all that is needed to extract the facts again."""
    old_parts: Collection[int] = ()
    """Those of the database that it is made from."""


def _table(relation: str) -> str:
    return f"stored.{quote_name('fact_' + relation)}"


def create_tables(connection: duckdb.DuckDBPyConnection, schema: Schema) -> None:
    statements = [
        "CREATE SCHEMA stored",
        "CREATE TABLE stored.meta (key VARCHAR, value VARCHAR)",
        "CREATE TABLE stored.state (value VARCHAR)",
        "CREATE TABLE stored.source (digest VARCHAR, deflated BLOB)",
        "CREATE TABLE stored.file (name VARCHAR, digest VARCHAR)",
        "CREATE TABLE stored.input (position INTEGER, name VARCHAR, role VARCHAR, options VARCHAR)",
    ]
    for relation, columns in schema.items():
        typed = ", ".join(f"{quote_name(c.name)} {SQL_TYPES[c.type]}" for c in columns)
        statements += [
            f"CREATE TABLE {_table(relation)} (_part INTEGER, {typed})",
            f"CREATE VIEW {quote_name(relation)} AS "
            f"SELECT * EXCLUDE (_part) FROM {_table(relation)}",
        ]
    connection.execute(";".join(statements))


def fill_tables(
    connection: duckdb.DuckDBPyConnection, contents: Contents, spooled: Mapping[str, list[str]]
) -> None:
    if undeclared := spooled.keys() - contents.schema.keys() - {SOURCES}:
        raise KeyError(f"rows for relations that the schema lacks: {sorted(undeclared)}")
    connection.execute("BEGIN")
    _create_list(connection, "live_digest", "VARCHAR", list(contents.sources.values()))
    fingerprints = _replace_parts(connection, contents, spooled)
    connection.execute("DELETE FROM stored.source WHERE digest NOT IN (FROM live_digest)")
    if SOURCES in spooled:
        rows = _read_spool(spooled[SOURCES], [Column("digest", "symbol"), Column("text", "symbol")])
        connection.execute(
            f"INSERT INTO stored.source SELECT digest, from_base64(any_value(text)) FROM {rows} "
            "WHERE digest IN (FROM live_digest EXCEPT SELECT digest FROM stored.source) "
            "GROUP BY digest"
        )

    meta = {
        **contents.meta,
        "format": FORMAT_VERSION,
        "fingerprints": fingerprints,
    }
    _replace_rows(connection, "meta", [(key, json.dumps(value)) for key, value in meta.items()])
    connection.execute("DELETE FROM stored.state")
    connection.execute("INSERT INTO stored.state VALUES (?)", [json.dumps(contents.state)])
    _replace_rows(connection, "file", list(contents.sources.items()))
    inputs = [
        (position, each.name, each.role, json.dumps(each.options))
        for position, each in enumerate(contents.inputs, 1)
    ]
    _replace_rows(connection, "input", inputs)
    connection.execute("COMMIT")


def _replace_parts(
    connection: duckdb.DuckDBPyConnection, contents: Contents, spooled: Mapping[str, list[str]]
) -> dict[str, str]:
    """Returns the fingerprints. They are sums, so only the rows that come or go are read."""
    parts, old_parts = set(contents.parts), set(contents.old_parts)
    dropped = _among(connection, "dropped_part", old_parts - parts)
    added = _among(connection, "added_part", parts - old_parts)
    found = connection.execute(
        "SELECT value FROM stored.meta WHERE key = 'fingerprints'"
    ).fetchall()
    old = json.loads(found[0][0]) if found else {}
    adds_little = sum(map(os.path.getsize, chain(*spooled.values()))) < _FEW_BYTES
    fingerprints = {}
    for relation, columns in contents.schema.items():
        table = _table(relation)
        count, _, digits = old.get(relation, "0-0").partition("-")
        size, total = int(count), int(digits, 16)
        if size:
            delete = f"DELETE FROM {table} WHERE {dropped}"
            if len(old_parts - parts) <= _FEW_PARTS:
                rows, hashes = _fingerprint_of_change(connection, delete, columns)
            else:
                rows, hashes = _fingerprint(connection, table, columns, dropped)
                connection.execute(delete)
            size, total = size - rows, total - hashes
        if relation in spooled:
            insert = f"INSERT INTO {table} FROM {_read_spool(spooled[relation], columns)}"
            if adds_little:
                rows, hashes = _fingerprint_of_change(
                    connection, f"{insert} WHERE {added}", columns
                )
            else:
                connection.execute(f"{insert} WHERE {added}")
                rows, hashes = _fingerprint(connection, table, columns, added if size else "true")
            size, total = size + rows, total + hashes
        # Another release of DuckDB may hash otherwise, and then the sum may be negative.
        fingerprints[relation] = f"{size}-{total % (1 << 128):x}"
    return fingerprints


def _among(connection: duckdb.DuckDBPyConnection, name: str, parts: Collection[int]) -> str:
    """A test of a row's part. With constants in it, DuckDB skips most of a table."""
    if len(parts) <= _FEW_PARTS:
        return f"({' OR '.join(f'_part = {part}' for part in parts) or 'false'})"
    _create_list(connection, name, "INTEGER", list(parts))
    return f"_part IN (FROM {name})"


def _replace_rows(connection: duckdb.DuckDBPyConnection, table: str, rows: Sequence[Row]) -> None:
    connection.execute(f"DELETE FROM stored.{table}")
    if rows:
        # The bytes of a file name that is not UTF-8 are spelled as they are in the facts.
        texts = [[str(v).encode(errors="backslashreplace").decode() for v in row] for row in rows]
        columns = ", ".join(f"row[{index + 1}]" for index in range(len(rows[0])))
        connection.execute(
            f"INSERT INTO stored.{table} SELECT {columns} "
            """FROM (SELECT unnest(from_json(?, '[["VARCHAR"]]')) AS row)""",
            [json.dumps(texts)],
        )


def _create_list(
    connection: duckdb.DuckDBPyConnection, name: str, sql_type: str, values: Sequence[object]
) -> None:
    # One JSON text is passed much faster than a Python list.
    connection.execute(
        f"CREATE TEMP TABLE {name} AS SELECT unnest(from_json(?, '[\"{sql_type}\"]'))",
        [json.dumps(values)],
    )


def _read_spool(paths: Sequence[str], columns: Sequence[Column]) -> str:
    typed = ", ".join(f"{quote_text(c.name)}: '{SQL_TYPES[c.type]}'" for c in columns)
    longest = min(max(os.path.getsize(path) for path in paths) + 64, _LONGEST_ROW)
    return (
        f"read_csv([{', '.join(map(quote_path, paths))}], "
        f"columns = {{'_part': 'INTEGER', {typed}}}, auto_detect = false, header = false, "
        "delim = ',', quote = '\"', escape = '\"', new_line = '\\n', allow_quoted_nulls = false, "
        f"hive_partitioning = false, max_line_size = {longest}, buffer_size = {2 * longest})"
    )


def _fingerprint(
    connection: duckdb.DuckDBPyConnection, table: str, columns: Sequence[Column], test: str
) -> tuple[int, int]:
    """The number of rows, and a digest that does not depend on their order."""
    query = f"SELECT count(*), coalesce(sum({_hash(columns)}), 0) FROM {table} WHERE {test}"
    [(count, total)] = connection.execute(query).fetchall()
    return count, total


def _fingerprint_of_change(
    connection: duckdb.DuckDBPyConnection, statement: str, columns: Sequence[Column]
) -> tuple[int, int]:
    """The same for the rows that a statement adds or deletes, to save a scan if they are few."""
    rows = connection.execute(f"{statement} RETURNING {_hash(columns)}").fetchall()
    return len(rows), sum(each for (each,) in rows)


def _hash(columns: Sequence[Column]) -> str:
    """DuckDB combines the hashes of columns nearly linearly, so mix once more before the sum."""
    return f"hash(hash({', '.join(quote_name(column.name) for column in columns)}))"
