"""Shipped relations kept between commands, as files in the database's cache folder.

A file is named `RELATION-FINGERPRINT-CHECKSUM.parquet`, or `.json` if it has few rows. It gets that
name only when complete, and is checked and held open when read. So a killed or concurrent
command, or damage, can only make a relation be computed again.
"""

import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import duckdb

from factran.solvers.datalog.program import Relation
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.small_strata import IndexedRows
from factran.solvers.datalog.tables import Tables
from factran.store.database import checksum, quote_text

_ABANDONED_AFTER_SECONDS = 3600


class ResultCache:
    """`fingerprint` gives a relation's present fingerprint, or None if it no longer exists."""

    def __init__(
        self,
        directory: Path,
        session: Session,
        tables: Tables,
        fingerprint: Callable[[str], str | None],
    ) -> None:
        self._folder = directory / "relations"
        self._session = session
        self._tables = tables
        self._fingerprint = fingerprint
        self._is_pruned = False

    def _files(self) -> list[str]:
        try:
            return os.listdir(self._folder)
        except OSError:
            return []

    def load(self, relation: Relation) -> None:
        """Add the stored rows to the tables, if there are any."""
        prefix = f"{relation.key}-{self._fingerprint(relation.key)}-"
        for file in self._files():
            if file.startswith(prefix):
                path = self._folder / file
                with suppress(
                    OSError, ValueError, duckdb.IOException, duckdb.InvalidInputException
                ):
                    if path.stem == prefix + checksum(path):
                        self._read(relation, path)
                        return
                    path.unlink()

    def _read(self, relation: Relation, path: Path) -> None:
        if path.suffix == ".json":
            rows = [tuple(row) for row in json.loads(path.read_bytes())]
            self._tables.add_rows(relation, IndexedRows(rows))
        else:
            self._tables.add_file(relation, path)

    def store(self, name: str) -> None:
        """Keep the rows if we can: a full disk or a read-only folder only costs time."""
        partial = self._folder / f"{os.urandom(8).hex()}.partial"
        with suppress(OSError, duckdb.IOException, duckdb.PermissionException):
            self._folder.mkdir(parents=True, exist_ok=True)
            self._prune()
            try:
                suffix = self._write(name, partial)
                file = f"{name}-{self._fingerprint(name)}-{checksum(partial)}{suffix}"
                partial.replace(self._folder / file)
            finally:
                partial.unlink(missing_ok=True)

    def _write(self, name: str, path: Path) -> str:
        if self._tables.is_small(name):
            path.write_text(json.dumps(self._tables.held(name).rows), encoding="ascii")
            return ".json"
        target = quote_text(str(path.absolute()))
        # Building dictionaries would take more time than it saves space.
        options = "FORMAT parquet, DICTIONARY_SIZE_LIMIT 0"
        self._session.execute(f"COPY {self._tables[name]} TO {target} ({options})")
        return ".parquet"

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
