"""Making and updating a database directory, all at once or not at all."""

import json
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filelock import FileLock, Timeout

from factran.store.contents import Contents
from factran.store.database import CHECKSUM_FILE, FACTS_FILE, SCRATCH_FOLDER, require_plain_path
from factran.store.errors import DatabaseError, Location
from factran.store.processes import Worker

if TYPE_CHECKING:
    from factran.store.draft import Draft

_LOCK_FILE = "facts.lock"


@dataclass(frozen=True)
class Update:
    directory: Path
    spool: Path
    """The folder for new rows and source text."""
    state: Any
    """That of the old database, or None if there is none to build on."""
    _drafter: "Worker | _Drafter"

    @property
    def checksum(self) -> str:
        return (self.directory / CHECKSUM_FILE).read_text()

    def commit(self, contents: Contents, *, afresh: bool) -> None:
        """Put the next database in place. With `afresh`, nothing of the old one is kept, which
        is the only way if there is no `state`."""
        self._drafter.send("finish", contents, afresh)
        expected = self._drafter.receive()
        if isinstance(self._drafter, Worker):
            self._drafter.kill()
        (self.spool / FACTS_FILE).replace(self.directory / FACTS_FILE)
        # A kill just here leaves the old checksum, which only makes the next update start afresh.
        (self.directory / CHECKSUM_FILE).write_text(expected)


class _Drafter:
    """Calls the draft's methods in the process that it is used in, as a `Worker` would."""

    def __init__(self, directory: Path, spool: Path) -> None:
        self._folders = directory, spool

    @cached_property
    def _draft(self) -> "Draft":
        from factran.store.draft import Draft

        return Draft(*self._folders)

    def call(self, method: str, *arguments: object) -> Any:
        return getattr(self._draft, method)(*arguments)

    def send(self, method: str, *arguments: object) -> None:
        self._result = self.call(method, *arguments)

    def receive(self) -> Any:
        return self._result

    def close(self) -> None:
        self._draft.close()


@contextmanager
def updating(
    directory: Path,
    on_wait: Callable[[], None] = lambda: None,
    verified: str = "",
    meanwhile: Callable[[], None] = lambda: None,
) -> Iterator[Update]:
    """`verified` is a checksum that the facts have just been seen to have.

    Loading DuckDB takes as long as reading a file, so another process does that while this one
    calls `meanwhile`. But a DuckDB that is already running would not survive the fork.
    """
    with holding(directory, on_wait) as spool:
        may_fork = sys.platform == "linux" and "duckdb" not in sys.modules
        here = _Drafter(directory, spool)
        with closing(Worker(here.call) if may_fork else here) as drafter:
            drafter.send("start", verified)
            meanwhile()
            yield Update(directory, spool, json.loads(drafter.receive()), drafter)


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
    except OSError as error:
        raise DatabaseError(
            f"cannot write the database: {error.strerror}",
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
