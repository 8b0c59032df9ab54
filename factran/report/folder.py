"""Writes a report's files, replacing an earlier report and nothing else."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from factran.store.errors import FactranError, Location

_MANIFEST = ".factran-report"
"""Lists the files that are ours."""
_OUR_NAME = re.compile(r"((assets|procedures|sources)/)?[\w-][\w.-]*")


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path
        manifest = path / _MANIFEST
        with self._explained():
            path.mkdir(parents=True, exist_ok=True)
            listed = manifest.read_text("ascii", "replace").split() if manifest.exists() else []
        self._earlier = set(filter(_OUR_NAME.fullmatch, listed))

    def require_free(self, names: Iterable[str]) -> None:
        for name in sorted(set(names) - self._earlier):
            if (path := self._path / name).exists() or path.is_symlink():
                raise FactranError(
                    "the report would replace this file, which no earlier report wrote",
                    "Name another folder, or move the file.",
                    Location(str(path)),
                )

    def write(self, names: Collection[str], pages: Iterable[tuple[str, str]]) -> None:
        """`pages` gives each of the `names` with its text."""
        self.require_free(names)
        with self._explained():
            # So that the next run can take over from one that was interrupted.
            self._list({*names, *self._earlier})
            for folder in {(self._path / name).parent for name in names}:
                folder.mkdir(exist_ok=True)
            for name, text in pages:
                (self._path / name).write_bytes(text.encode(errors="replace"))
            for name in self._earlier.difference(names):
                (self._path / name).unlink(missing_ok=True)
            self._list(names)

    def _list(self, names: Iterable[str]) -> None:
        (self._path / _MANIFEST).write_text("".join(f"{name}\n" for name in sorted(names)))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise FactranError(
                f"cannot write the report: {error.strerror}",
                "Check that the path names a folder, its permissions and the free space.",
                Location(str(error.filename or self._path)),
            ) from error
