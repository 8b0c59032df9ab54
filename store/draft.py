"""The next database, which DuckDB builds in a scratch folder from a copy of the last."""

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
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


def start_draft(directory: Path, spool: Path, verified: str) -> str:
    """Copy the old database and give its state, or "null" if there is none to build on."""
    with ThreadPoolExecutor(1) as pool:
        copying = pool.submit(shutil.copyfile, directory / FACTS_FILE, spool / FACTS_FILE)
        if (state := _old_state(directory, verified)) is None:
            return "null"
        copying.result()
    return state


def _old_state(directory: Path, verified: str) -> str | None:
    try:
        with Database(directory) as old:
            expected = (directory / CHECKSUM_FILE).read_text()
            path = directory / FACTS_FILE
            if not expected or (expected != verified and expected != checksum(path)):
                return None
            [(text,)] = old.connection.execute("SELECT value FROM facts.stored.state").fetchall()
            return str(text)
    except NewerFormatError:
        raise
    except (DatabaseError, OSError, ValueError):
        return None


def finish_draft(directory: Path, spool: Path, contents: Contents, afresh: bool) -> str:
    """Fill it, and give its checksum once it is on the disk."""
    draft = spool / FACTS_FILE
    with _explained(directory), ThreadPoolExecutor(1) as pool, closing(connect()) as connection:
        if afresh:
            draft.unlink(missing_ok=True)
        # The disk takes the copy while its tables are being changed.
        flushing = None if afresh else pool.submit(_flush, draft)
        # A draft that is not finished is thrown away, so it needs no log.
        attach = f"ATTACH {quote_text(str(draft.resolve()))} AS facts"
        connection.execute(f"{attach} (RECOVERY_MODE no_wal_writes)")
        connection.execute("USE facts; SET preserve_insertion_order = false")
        connection.execute(f"SET temp_directory = {quote_text(str(spool / 'spill'))}")
        if afresh:
            create_tables(connection, contents.schema)
        fill_tables(connection, contents, spooled_files(spool))
        connection.execute("CHECKPOINT facts; USE memory; DETACH facts")
        if flushing:
            flushing.result()
        summing = pool.submit(checksum, draft)
        connection.close()
        _flush(draft)
        return summing.result()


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
