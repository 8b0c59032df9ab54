"""Shipped relations kept between commands, as Parquet files in the database's cache folder.

A file is named `RELATION-FINGERPRINT-CHECKSUM.parquet`. It gets that name only when complete, and
is checked and copied whole when read. So a killed or concurrent command, or damage, can only make
a relation be computed again.
"""

import os
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import duckdb

from factran.solvers.datalog.session import Session
from factran.store.database import quote_text

_ABANDONED_AFTER_SECONDS = 3600


def _path_literal(path: Path) -> str:
    """DuckDB's readers take patterns, so a `[` or `*` in a folder's name must not act as one."""
    return quote_text("".join(f"[{c}]" if c in "*?[" else c for c in str(path.absolute())))


def _checksum(path: Path) -> str:
    value = 0
    with path.open("rb") as stream:
        while block := stream.read(1 << 22):
            value = zlib.crc32(block, value)
    return f"{value:08x}"


class ResultCache:
    """`fingerprint` gives a relation's present fingerprint, or None if it no longer exists."""

    def __init__(
        self,
        directory: Path,
        session: Session,
        fingerprint: Callable[[str], str | None],
    ) -> None:
        self._folder = directory / "relations"
        self._session = session
        self._fingerprint = fingerprint
        self._is_pruned = False

    def _files(self) -> list[str]:
        try:
            return os.listdir(self._folder)
        except OSError:
            return []

    def load(self, name: str, table: str) -> bool:
        """Create `table` from the stored rows, if there are any."""
        prefix = f"{name}-{self._fingerprint(name)}-"
        for file in self._files():
            if file.startswith(prefix):
                path = self._folder / file
                with suppress(OSError, duckdb.IOException, duckdb.InvalidInputException):
                    if file == f"{prefix}{_checksum(path)}.parquet":
                        self._session.execute(
                            f"CREATE TEMP TABLE {table} AS "
                            f"FROM read_parquet({_path_literal(path)}, hive_partitioning = false)"
                        )
                        return True
                    path.unlink()
        return False

    def store(self, name: str, table: str) -> None:
        """Keep the rows if we can: a full disk or a read-only folder only costs time."""
        partial = self._folder / f"{os.urandom(8).hex()}.partial"
        with suppress(OSError, duckdb.IOException, duckdb.PermissionException):
            self._folder.mkdir(parents=True, exist_ok=True)
            self._prune()
            try:
                target = quote_text(str(partial.absolute()))
                self._session.execute(f"COPY {table} TO {target} (FORMAT parquet)")
                file = f"{name}-{self._fingerprint(name)}-{_checksum(partial)}.parquet"
                partial.replace(self._folder / file)
            finally:
                partial.unlink(missing_ok=True)

    def _prune(self) -> None:
        if self._is_pruned:
            return
        self._is_pruned = True
        for file in self._files():
            path = self._folder / file
            with suppress(OSError):
                if path.suffix == ".partial":
                    stale = time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS
                else:
                    name = file.partition("-")[0]
                    stale = not file.startswith(f"{name}-{self._fingerprint(name)}-")
                if stale:
                    path.unlink()
