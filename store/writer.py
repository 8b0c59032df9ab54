"""Making and updating a database directory, all at once or not at all."""

import json
import os
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
from filelock import FileLock, Timeout

from factran.store.contents import Contents, Input, create_tables, fill_tables
from factran.store.database import (
    CHECKSUM_FILE,
    FACTS_FILE,
    SCRATCH_FOLDER,
    Database,
    NewerFormatError,
    checksum,
    connect,
    quote_text,
    reason_of,
    require_plain_path,
)
from factran.store.errors import DatabaseError, Location
from factran.store.spool import spooled_files

__all__ = ["Contents", "Input", "Update", "holding", "updating"]

_LOCK_FILE = "facts.lock"
_WRITE_ERRORS = (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)


@dataclass(frozen=True)
class Update:
    directory: Path
    spool: Path
    """The folder for new rows and source text. With a `state`, it has a copy of the old facts."""
    _opening: "Future[tuple[duckdb.DuckDBPyConnection, Any]]"

    @property
    def state(self) -> Any:
        """That of the old database, or None if there is none to build on."""
        return self._opening.result()[1]

    @property
    def checksum(self) -> str:
        return (self.directory / CHECKSUM_FILE).read_text()

    def commit(self, contents: Contents, *, afresh: bool) -> None:
        """Put the next database in place. With `afresh`, nothing of the old one is kept."""
        connection, draft = self._opening.result()[0], self.spool / FACTS_FILE
        with ThreadPoolExecutor(1) as pool:
            if afresh:
                draft.unlink(missing_ok=True)
            # The disk takes the copy while its tables are being changed.
            flushing = None if afresh else pool.submit(_flush, draft)
            # A draft that is not finished is thrown away, so it needs no log.
            attach = f"ATTACH {quote_text(str(draft.resolve()))} AS facts"
            connection.execute(f"{attach} (RECOVERY_MODE no_wal_writes)")
            connection.execute("USE facts; SET preserve_insertion_order = false")
            connection.execute(f"SET temp_directory = {quote_text(str(self.spool / 'spill'))}")
            if afresh:
                create_tables(connection, contents.schema)
            fill_tables(connection, contents, spooled_files(self.spool))
            connection.execute("CHECKPOINT facts; USE memory; DETACH facts")
            if flushing:
                flushing.result()
            summing = pool.submit(checksum, draft)
            connection.close()
            _flush(draft)
            expected = summing.result()
        draft.replace(self.directory / FACTS_FILE)
        # A kill just here leaves the old checksum, which only makes the next update start afresh.
        (self.directory / CHECKSUM_FILE).write_text(expected)


def _flush(path: Path) -> None:
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


@contextmanager
def updating(
    directory: Path, on_wait: Callable[[], None] = lambda: None, verified: str = ""
) -> Iterator[Update]:
    """`verified` is a checksum that the facts have just been seen to have.

    Other threads copy and open the old database, until the caller first asks for its state.
    """
    with holding(directory, on_wait) as spool, ExitStack() as stack, ThreadPoolExecutor(2) as pool:
        copying = pool.submit(shutil.copyfile, directory / FACTS_FILE, spool / FACTS_FILE)

        def open_old() -> tuple[duckdb.DuckDBPyConnection, Any]:
            state = _old_state(directory, verified)
            if (error := copying.exception()) and state is not None:
                raise error
            return stack.enter_context(closing(connect())), state

        yield Update(directory, spool, pool.submit(open_old))


@contextmanager
def holding(directory: Path, on_wait: Callable[[], None] = lambda: None) -> Iterator[Path]:
    """Hold the directory against other writers, and give a folder in it for unfinished work.

    `on_wait` is called if another has it already.
    """
    scratch = directory / SCRATCH_FOLDER
    try:
        _refuse_file(directory)
        require_plain_path(directory)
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


def _old_state(directory: Path, verified: str) -> Any:
    path = directory / FACTS_FILE
    try:
        with Database(directory) as old:
            expected = (directory / CHECKSUM_FILE).read_text()
            if not expected or (expected != verified and expected != checksum(path)):
                return None
            [(text,)] = old.connection.execute("SELECT value FROM facts.stored.state").fetchall()
            return json.loads(text)
    except NewerFormatError:
        raise
    except (DatabaseError, OSError, ValueError):
        return None
