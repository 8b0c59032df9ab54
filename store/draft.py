"""The next database, which DuckDB builds in a scratch folder from a copy of the last."""

import os
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path

import duckdb

from factran.store.contents import Contents
from factran.store.database import (
    CHECKSUM_FILE,
    FACTS_FILE,
    Database,
    NewerFormatError,
    checksum,
    connect,
    quote_text,
    reason_of,
)
from factran.store.errors import DatabaseError, Location
from factran.store.spool import spooled_files
from factran.store.tables import create_tables, fill_tables


class Draft:
    """`start` comes first. Whatever it can do for `finish` goes on in the background."""

    def __init__(self, directory: Path, spool: Path) -> None:
        self._directory, self._spool, self._path = directory, spool, spool / FACTS_FILE
        self._background = ThreadPoolExecutor(1)
        self._connection: duckdb.DuckDBPyConnection | None = None
        self._steps: list[Future[object]] = []

    def start(self, verified: str) -> str:
        """Copy the old database and give its state, or "null" if there is none to build on."""
        self._begin(shutil.copyfile, self._directory / FACTS_FILE, self._path)
        if (state := self._old_state(verified)) is None:
            return "null"
        self._begin(_flush, self._path)
        self._begin(self._attach)
        return state

    def _begin(self, step: Callable[..., object], *arguments: object) -> None:
        self._steps.append(self._background.submit(step, *arguments))

    def _complete(self) -> None:
        while self._steps:
            self._steps.pop(0).result()

    def _old_state(self, verified: str) -> str | None:
        try:
            self._connection = Database(self._directory).connection
            expected = (self._directory / CHECKSUM_FILE).read_text()
            path = self._directory / FACTS_FILE
            if not expected or (expected != verified and expected != checksum(path)):
                return None
            [(text,)] = self._connection.execute("FROM facts.stored.state").fetchall()
            return str(text)
        except NewerFormatError:
            raise
        except (DatabaseError, duckdb.CatalogException, OSError, ValueError):
            return None

    def _attach(self) -> duckdb.DuckDBPyConnection:
        connection = self._connection = self._connection or connect()
        # A draft that is not finished is thrown away, so it needs no log.
        attach = f"ATTACH {quote_text(str(self._path.resolve()))} AS facts"
        connection.execute(
            f"DETACH DATABASE IF EXISTS facts; {attach} (RECOVERY_MODE no_wal_writes)"
        )
        connection.execute("USE facts; SET preserve_insertion_order = false")
        connection.execute(f"SET temp_directory = {quote_text(str(self._spool / 'spill'))}")
        return connection

    def finish(self, contents: Contents, afresh: bool) -> str:
        """Fill it, and give its checksum once it is on the disk."""
        with _explained(self._directory):
            if afresh:
                self.close()
                self._path.unlink(missing_ok=True)
                create_tables(self._attach(), contents.schema)
            else:
                self._complete()
            assert self._connection
            fill_tables(self._connection, contents, spooled_files(self._spool))
            self._connection.execute("CHECKPOINT facts; USE memory; DETACH facts")
            self._begin(_flush, self._path)
            found = checksum(self._path)
            self._complete()
            return found

    def close(self) -> None:
        wait(self._steps)
        if self._connection:
            self._connection.close()
        self._connection, self._steps = None, []


def _flush(path: Path) -> None:
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


@contextmanager
def _explained(directory: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        cause = "ran out of memory while writing the database, which is unchanged"
        raise DatabaseError(cause, "Analyze fewer files.", Location(str(directory))) from error
    except (duckdb.InterruptException, RuntimeError) as error:
        if "interrupted" in str(error).lower():  # How DuckDB passes on a Ctrl-C.
            raise KeyboardInterrupt from None
        raise
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise OSError(0, reason_of(error)) from error
