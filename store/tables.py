"""The SQL that puts a database's contents into its tables."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import duckdb

from factran.store.contents import Contents
from factran.store.database import (
    FORMAT_VERSION,
    SQL_TYPES,
    Column,
    Schema,
    fact_table,
    quote_name,
    quote_path,
    quote_text,
)
from factran.store.spool import SOURCES, Row

_LONGEST_ROW = 1 << 27
_FEW_PARTS = 20


def create_tables(connection: duckdb.DuckDBPyConnection, schema: Schema) -> None:
    statements = [
        "CREATE SCHEMA stored",
        "CREATE TABLE stored.meta (key VARCHAR, value VARCHAR)",
        "CREATE TABLE stored.state (value VARCHAR)",
        "CREATE TABLE stored.part (_part INTEGER, relation VARCHAR, size BIGINT, hashes HUGEINT)",
        "CREATE TABLE stored.source (digest VARCHAR, deflated BLOB)",
        "CREATE TABLE stored.file (name VARCHAR, digest VARCHAR)",
        "CREATE TABLE stored.input (position INTEGER, name VARCHAR, role VARCHAR, options VARCHAR)",
    ]
    for relation, columns in schema.items():
        typed = ", ".join(f"{quote_name(c.name)} {SQL_TYPES[c.type]}" for c in columns)
        statements += [
            f"CREATE TABLE {fact_table(relation)} (_part INTEGER, {typed})",
            f"CREATE VIEW {quote_name(relation)} AS "
            f"SELECT * EXCLUDE (_part) FROM {fact_table(relation)}",
        ]
    connection.execute(";".join(statements))


def fill_tables(
    connection: duckdb.DuckDBPyConnection, contents: Contents, spooled: Mapping[str, list[str]]
) -> None:
    if undeclared := spooled.keys() - contents.schema.keys() - {SOURCES}:
        raise KeyError(f"rows for relations that the schema lacks: {sorted(undeclared)}")
    with closing(connection.cursor()) as second, ThreadPoolExecutor(1) as pool:
        inputs = pool.submit(_replace_inputs, second, contents, spooled.get(SOURCES, []))
        _replace_parts(connection, contents, spooled)
        inputs.result()
    meta = {
        **contents.meta,
        "format": FORMAT_VERSION,
        "fingerprints": _fingerprints(connection, contents.schema),
    }
    _replace_rows(connection, "meta", [(key, json.dumps(value)) for key, value in meta.items()])


def _replace_inputs(
    connection: duckdb.DuckDBPyConnection, contents: Contents, spooled: Sequence[str]
) -> None:
    connection.execute("USE facts; BEGIN")
    # One JSON text is passed much faster than a Python list.
    connection.execute(
        """CREATE TEMP TABLE live_digest AS SELECT unnest(from_json(?, '["VARCHAR"]'))""",
        [json.dumps(list(contents.sources.values()))],
    )
    connection.execute("DELETE FROM stored.source WHERE digest NOT IN (FROM live_digest)")
    if spooled:
        rows = _read_spool(spooled, [Column("digest", "symbol"), Column("text", "symbol")])
        connection.execute(
            f"INSERT INTO stored.source SELECT digest, from_base64(any_value(text)) FROM {rows} "
            "WHERE digest IN (FROM live_digest EXCEPT SELECT digest FROM stored.source) "
            "GROUP BY digest"
        )
    connection.execute("DELETE FROM stored.state")
    connection.execute("INSERT INTO stored.state VALUES (?)", [contents.state])
    _replace_rows(connection, "file", list(contents.sources.items()))
    inputs = [(position, *each) for position, each in enumerate(contents.inputs, 1)]
    _replace_rows(connection, "input", inputs)
    connection.execute("COMMIT")


def _replace_parts(
    connection: duckdb.DuckDBPyConnection, contents: Contents, spooled: Mapping[str, list[str]]
) -> None:
    """`stored.part` sums up each part's rows, so no rows are read but the new ones."""
    held = {
        part for (part,) in connection.execute("SELECT DISTINCT _part FROM stored.part").fetchall()
    }
    dropped, added = held.difference(contents.parts), set(contents.parts) - held
    is_dropped, is_added = _among(dropped), _among(added)
    gone = connection.execute(f"DELETE FROM stored.part WHERE {is_dropped} RETURNING relation")
    shrinking = {relation for (relation,) in gone.fetchall()}

    def replace(own: duckdb.DuckDBPyConnection, relations: Sequence[str]) -> None:
        statements, sums = ["USE facts", "BEGIN"], []
        for relation in relations:
            table, columns = fact_table(relation), contents.schema[relation]
            if relation in shrinking:
                statements.append(f"DELETE FROM {table} WHERE {is_dropped}")
            if relation in spooled:
                rows = _read_spool(spooled[relation], columns)
                statements.append(f"INSERT INTO {table} FROM {rows} WHERE {is_added}")
                sums.append(
                    f"SELECT _part, {quote_text(relation)}, count(*), sum({_hash(columns)}) "
                    f"FROM {table} WHERE {is_added} GROUP BY _part"
                )
        if sums:
            statements.append(f"INSERT INTO stored.part {' UNION ALL '.join(sums)}")
        own.execute(";".join([*statements, "COMMIT"]))

    names = [name for name in contents.schema if name in shrinking or name in spooled]
    if len(dropped) + len(added) > _FEW_PARTS:
        replace(connection, names)
        return
    # Each statement is too short for DuckDB to share it among its threads.
    with closing(connection.cursor()) as second, ThreadPoolExecutor(1) as pool:
        others = pool.submit(replace, second, names[1::2])
        replace(connection, names[::2])
        others.result()


def _fingerprints(connection: duckdb.DuckDBPyConnection, schema: Schema) -> dict[str, str]:
    sums = connection.execute(
        "SELECT relation, sum(size), sum(hashes) FROM stored.part GROUP BY ALL"
    )
    found = {relation: f"{size}-{hashes:x}" for relation, size, hashes in sums.fetchall()}
    return {relation: found.get(relation, "0-0") for relation in schema}


def _among(parts: Collection[int]) -> str:
    """A test of a row's part. With constants in it, DuckDB skips most of a table."""
    if len(parts) <= _FEW_PARTS:
        return f"({' OR '.join(f'_part = {part}' for part in parts) or 'false'})"
    return f"_part IN (SELECT unnest('{sorted(parts)}'::INTEGER[]))"


def _replace_rows(connection: duckdb.DuckDBPyConnection, table: str, rows: Sequence[Row]) -> None:
    connection.execute(f"DELETE FROM stored.{table}")
    if rows:
        # The bytes of a file name that is not UTF-8 are spelled as they are in the facts.
        texts = [[_valid(each) if type(each) is str else each for each in row] for row in rows]
        columns = ", ".join(f"row[{index + 1}]" for index in range(len(rows[0])))
        connection.execute(
            f"INSERT INTO stored.{table} SELECT {columns} "
            """FROM (SELECT unnest(from_json(?, '[["VARCHAR"]]')) AS row)""",
            [json.dumps(texts)],
        )


def _valid(text: str) -> str:
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _read_spool(paths: Sequence[str], columns: Sequence[Column]) -> str:
    typed = ", ".join(f"{quote_text(c.name)}: '{SQL_TYPES[c.type]}'" for c in columns)
    longest = min(max(os.path.getsize(path) for path in paths) + 64, _LONGEST_ROW)
    return (
        f"read_csv([{', '.join(map(quote_path, paths))}], "
        f"columns = {{'_part': 'INTEGER', {typed}}}, auto_detect = false, header = false, "
        "delim = ',', quote = '\"', escape = '\"', new_line = '\\n', allow_quoted_nulls = false, "
        f"hive_partitioning = false, max_line_size = {longest}, buffer_size = {2 * longest})"
    )


def _hash(columns: Sequence[Column]) -> str:
    """DuckDB combines the hashes of columns nearly linearly, so mix once more before the sum."""
    return f"hash(hash({', '.join(quote_name(column.name) for column in columns)}))"
