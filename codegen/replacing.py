"""Replaces several files as one: in the end all of them are new, or all are as they were.

A journal in the database's folder names the files before anything else is written. Beside each
file go its new bytes and a spare copy of its old ones, and only then do the renames begin.
Whoever finds a journal settles it: the writer as it leaves, or after a kill the next command.
"""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from factran.store.errors import Diagnostic, FactranError, Location

JOURNAL = "in-place.json"


def replace_all(contents: Mapping[Path, bytes], database: Path) -> None:
    """The paths are those of existing files, with no link in them."""
    for path in contents:
        with explained("write this file", path):
            if not os.access(path, os.W_OK):
                raise PermissionError(0, "it is read-only")
    home = database.resolve()
    # Relative names keep the journal of a copied tree from leading back to the original.
    entries = {os.path.relpath(path, home): _digest(data) for path, data in contents.items()}
    with explained("write this file", home / JOURNAL), _lock(home):
        try:
            _write(home / JOURNAL, json.dumps(entries).encode())
            for path, data in contents.items():
                with explained("write this file", path):
                    _write(_beside(path, "old"), path.read_bytes(), like=path)
                    _write(_beside(path, "new"), data, like=path)
            for path in contents:
                with explained("replace this file", path):
                    _beside(path, "new").replace(path)
        finally:
            _settle(home)


def recover(database: Path) -> None:
    """Undo what a killed `transform --in-place` left half done, and say so."""
    if not os.path.exists(database / JOURNAL):
        return
    with explained("undo an interrupted --in-place", database / JOURNAL), _lock(database):
        for remark in _settle(database.resolve()):
            print(remark, file=sys.stderr)


def write_file(path: Path, data: bytes, like: Path) -> None:
    """One file, in one step."""
    draft = _beside(path, "new")
    try:
        _write(draft, data, like)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _settle(home: Path) -> list[Diagnostic]:
    """It may itself be cut short at any point, and run again."""
    entries: dict[Path, str] = {}
    # Nothing else has been written until the journal is whole.
    with suppress(FileNotFoundError, ValueError):
        listed = json.loads((home / JOURNAL).read_bytes())
        entries = {Path(os.path.normpath(home / name)): listed[name] for name in listed}
    # A new version that is still waiting is the sign of unfinished work, so those go last.
    waiting = [path for path in entries if _beside(path, "new").exists()]
    replaced = [path for path in entries if path not in waiting and _beside(path, "old").exists()]
    remarks = [each for path in replaced if waiting for each in _restore(path, entries[path])]
    kept = {each.location for each in remarks if each.severity == "warning"}
    for version in ("old", "new"):
        for path in entries:
            if _place(path) not in kept:
                _beside(path, version).unlink(missing_ok=True)
    (home / JOURNAL).unlink(missing_ok=True)
    return remarks


def _restore(path: Path, new_digest: str) -> Iterator[Diagnostic]:
    spare, data = _beside(path, "old"), path.read_bytes() if path.is_file() else b""
    cause = "an interrupted `transform --in-place` had changed this file and not all others"
    if _digest(data) == new_digest:
        spare.replace(path)
        # A build since then has compiled the other version.
        os.utime(path)
        yield Diagnostic(_place(path), "note", "interrupted", f"{cause}, so it is restored")
    elif not data.startswith(spare.read_bytes()):
        message = f"{cause}. It has been edited since, and stays. Its original is {spare.name}"
        yield Diagnostic(_place(path), "warning", "interrupted", message)


def _lock(database: Path) -> AbstractContextManager[object]:
    from filelock import FileLock

    return FileLock(database / "in-place.lock")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _beside(path: Path, version: str) -> Path:
    """Hidden, so that no search for sources finds it, and short whatever the file's name."""
    return path.with_name(f".factran-{_digest(os.fsencode(path.name))[:16]}.{version}")


def _write(path: Path, data: bytes, like: Path | None = None) -> None:
    path.unlink(missing_ok=True)
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if like:
        shutil.copymode(like, path)


def _place(path: Path) -> Location:
    return Location(os.path.relpath(path))


@contextmanager
def explained(action: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FactranError(
            f"cannot {action}: {error.strerror}",
            "Check the path, its permissions and the free space.",
            _place(path),
        ) from error
