"""Running SQL so that Ctrl-C stops it, and so that a bad machine or file gives a clear message."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event, Thread
from typing import Any

import duckdb

from factran.store.database import damaged
from factran.store.errors import FactranError

_UNREADABLE = (duckdb.OperationalError, duckdb.FatalException, duckdb.InternalException)
_DAMAGE = re.compile(r"corrupt|checksum|facts\.duckdb|Serialization Error", re.IGNORECASE)


class OutOfMemoryError(FactranError):
    """A statement needed more than DuckDB's memory limit."""


@dataclass(frozen=True)
class Session:
    connection: duckdb.DuckDBPyConnection
    directory: Path | None
    """That of the database whose facts are attached, if any."""
    heeds_signals: bool = True

    def for_thread(self) -> "Session":
        """Another connection to the same tables. Whoever starts the thread must interrupt it."""
        return replace(self, connection=self.connection.cursor(), heeds_signals=False)

    def execute(self, sql: str, *parameters: object) -> list[Any]:
        """Run one statement, and return its rows."""
        rows: list[Any] = []
        errors: list[Exception] = []
        done = Event()

        def work() -> None:
            try:
                rows.extend(self.connection.execute(sql, parameters or None).fetchall())
            except Exception as error:
                errors.append(error)
            finally:
                done.set()

        # Inside a recursive CTE DuckDB never looks for signals, so this thread must stay free.
        try:
            (Thread(target=work, daemon=True).start if self.heeds_signals else work)()
            done.wait()
        except KeyboardInterrupt:
            while not done.wait(0.02):
                self.connection.interrupt()
            raise
        for error in errors:
            if isinstance(error, duckdb.OutOfMemoryException):
                raise OutOfMemoryError("ran out of memory", "Ask for fewer rows.") from error
            if self.directory and _is_damage(error):
                raise damaged(self.directory, error) from error
            raise error
        return rows


def _is_damage(error: Exception) -> bool:
    is_low_level = isinstance(error, _UNREADABLE) or type(error) is duckdb.Error
    return is_low_level and bool(_DAMAGE.search(str(error)))
