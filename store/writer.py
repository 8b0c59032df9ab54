"""Making and updating a database directory, all at once or not at all."""

import json
import os
import shutil
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

import duckdb
from filelock import FileLock, Timeout

from factran.store.database import (
    FACTS_FILE,
    FORMAT_VERSION,
    SQL_TYPES,
    Column,
    Database,
    NewerFormatError,
    checksum,
    connect,
    quote_name,
    quote_path,
    quote_text,
    reason_of,
    require_utf8,
)
from factran.store.errors import DatabaseError, Location
from factran.store.spool import SOURCES, Row, spooled_files

Schema = Mapping[str, Sequence[Column]]

_CHECKSUM_FILE = "facts.checksum"
_LOCK_FILE = "facts.lock"
_SCRATCH_FOLDER = "facts.scratch"
_LONGEST_ROW = 1 << 27
_WRITE_ERRORS = (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)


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


@dataclass(frozen=True)
class Update:
    directory: Path
    spool: Path
    """The folder for new rows and source text."""
    state: Any
    """That of the old database, or None if there is none to build on."""

    def commit(self, contents: Contents, *, afresh: bool) -> None:
        """Put the next database in place. With `afresh`, nothing of the old one is kept."""
        published = self.directory / FACTS_FILE
        draft = self.spool / FACTS_FILE
        if not afresh:
            shutil.copyfile(published, draft)
        with closing(connect()) as connection:
            connection.execute(f"ATTACH {quote_text(str(draft.resolve()))} AS facts")
            connection.execute("USE facts; SET preserve_insertion_order = false")
            connection.execute(f"SET temp_directory = {quote_text(str(self.spool / 'spill'))}")
            if afresh:
                _create_tables(connection, contents.schema)
            _fill_tables(connection, contents, spooled_files(self.spool), afresh)
            connection.execute("CHECKPOINT facts")
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        expected = checksum(draft)
        draft.replace(published)
        # A kill just here leaves the old checksum, which only makes the next update start afresh.
        (self.directory / _CHECKSUM_FILE).write_text(expected)


@contextmanager
def updating(directory: Path, on_wait: Callable[[], None] = lambda: None) -> Iterator[Update]:
    with holding(directory, on_wait) as spool:
        yield Update(directory, spool, _old_state(directory))


@contextmanager
def holding(directory: Path, on_wait: Callable[[], None] = lambda: None) -> Iterator[Path]:
    """Hold the directory against other writers, and give a folder in it for unfinished work.

    `on_wait` is called if another has it already.
    """
    scratch = directory / _SCRATCH_FOLDER
    try:
        _refuse_file(directory)
        require_utf8(directory)
        if not directory.is_dir():
            directory.mkdir(parents=True, exist_ok=True)
            (directory / ".gitignore").write_text("*\n")
        with _locked(directory / _LOCK_FILE, on_wait):
            shutil.rmtree(scratch, ignore_errors=True)
            # A worker of a killed run may still be writing, so each run has a folder of its own.
            spool = scratch / os.urandom(6).hex()
            spool.mkdir(parents=True)
            try:
                yield spool
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
    except duckdb.OutOfMemoryException as error:
        cause = "ran out of memory while writing the database, which is unchanged"
        raise DatabaseError(cause, "Analyze fewer files.", Location(str(directory))) from error
    except (duckdb.InterruptException, RuntimeError) as error:
        if "interrupted" in str(error).lower():  # How DuckDB passes on a Ctrl-C.
            raise KeyboardInterrupt from None
        raise
    except (OSError, *_WRITE_ERRORS) as error:
        reason = error.strerror if isinstance(error, OSError) else reason_of(error)
        raise DatabaseError(
            f"cannot write the database: {reason}",
            "Free some space, or name a folder that you can write to with --db.",
            Location(str(directory)),
        ) from error


def _refuse_file(directory: Path) -> None:
    for path in (directory, *directory.parents):
        if path.exists() and not path.is_dir():
            cause = "this is a file, and a database is a folder"
            raise DatabaseError(cause, "Name a folder with --db.", Location(str(path)))


@contextmanager
def _locked(path: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    lock = FileLock(path)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        on_wait()
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _old_state(directory: Path) -> Any:
    try:
        with Database(directory) as old:
            if checksum(directory / FACTS_FILE) != (directory / _CHECKSUM_FILE).read_text():
                return None
            [(text,)] = old.connection.execute("SELECT value FROM facts.stored.state").fetchall()
            return json.loads(text)
    except NewerFormatError:
        raise
    except (DatabaseError, OSError, ValueError):
        return None


def _table(relation: str) -> str:
    return f"stored.{quote_name('fact_' + relation)}"


def _create_tables(connection: duckdb.DuckDBPyConnection, schema: Schema) -> None:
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


def _fill_tables(
    connection: duckdb.DuckDBPyConnection,
    contents: Contents,
    spooled: Mapping[str, list[str]],
    afresh: bool,
) -> None:
    if undeclared := spooled.keys() - contents.schema.keys() - {SOURCES}:
        raise KeyError(f"rows for relations that the schema lacks: {sorted(undeclared)}")
    connection.execute("BEGIN")
    _create_list(connection, "live_part", "INTEGER", list(contents.parts))
    _create_list(connection, "live_digest", "VARCHAR", list(contents.sources.values()))
    fingerprints = {}
    for relation, columns in contents.schema.items():
        table = _table(relation)
        if not afresh:
            connection.execute(f"DELETE FROM {table} WHERE _part NOT IN (FROM live_part)")
        if relation in spooled:
            rows = _read_spool(spooled[relation], columns)
            connection.execute(f"INSERT INTO {table} FROM {rows} WHERE _part IN (FROM live_part)")
        fingerprints[relation] = _fingerprint(connection, table, columns)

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
    _replace_rows(connection, "state", [(json.dumps(contents.state),)])
    _replace_rows(connection, "file", list(contents.sources.items()))
    inputs = [
        (position, each.name, each.role, json.dumps(each.options))
        for position, each in enumerate(contents.inputs, 1)
    ]
    _replace_rows(connection, "input", inputs)
    connection.execute("COMMIT")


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
    connection: duckdb.DuckDBPyConnection, table: str, columns: Sequence[Column]
) -> str:
    """The number of rows, and a digest that does not depend on their order."""
    row = ", ".join(quote_name(column.name) for column in columns)
    # DuckDB combines the hashes of columns nearly linearly, so mix once more before the sum.
    [(count, total)] = connection.execute(
        f"SELECT count(*), coalesce(sum(hash(hash({row}))), 0) FROM {table}"
    ).fetchall()
    return f"{count}-{total:x}"
