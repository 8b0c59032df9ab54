"""Get the text of a source file and of its includes, through the loader and within the limits."""

import posixpath
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from factran.extract.source import limits
from factran.extract.source.limits import LimitExceeded
from factran.extract.source.records import Loader
from factran.extract.source.tree import source_name
from factran.store.errors import Diagnostic, Location
from factran.store.text import decode

Style = Literal["fortran", "quoted", "bracketed"]
"""An INCLUDE line, `#include "name"` or `#include <name>`."""


@dataclass(frozen=True, slots=True)
class File:
    name: str
    text: str
    """With LF line ends."""
    is_multibyte: bool = False
    """Whether a compiler would get some of its characters as several bytes."""


class Files:
    """The files behind one source file, and what there is to say about them."""

    def __init__(self, main: str, folders: Sequence[str], load: Loader) -> None:
        self._main = main
        self._folders = folders
        self._load = load
        self._known: dict[str, File | str | None] = {}
        self._include_count = 0
        self._included_size = 0
        # Dictionaries as ordered sets: a header that is included often is reported once.
        self.includes: dict[tuple[str, int, str], None] = {}
        self.missing: dict[tuple[str, Location], None] = {}
        self.openmp_tests: dict[Location, None] = {}
        self.diagnostics: dict[Diagnostic, None] = {}

    def warn(self, place: Location, code: str, message: str) -> None:
        self.diagnostics[Diagnostic(place, "warning", code, message)] = None

    def note(self, place: Location, code: str, message: str) -> None:
        self.diagnostics[Diagnostic(place, "note", code, message)] = None

    def main(self) -> File | None:
        found = self._get(self._main) or "cannot be read. Check that it exists and is readable."
        if isinstance(found, File):
            return found
        self.warn(Location(self._main), "unreadable", f"this file {found}")
        return None

    def include(self, written: str, place: Location, depth: int, style: Style) -> File | None:
        """Find the file that the line at `place` includes, or record why not and give None."""
        if depth >= limits.INCLUDE_DEPTH:
            raise LimitExceeded(
                f"includes are nested more than {limits.INCLUDE_DEPTH} deep. Look for a cycle."
            )
        for folder in self._search_path(place.file, style):
            name = posixpath.normpath(posixpath.join(folder, written.replace("\\", "/")))
            if name.startswith(("/", "..")):
                name = source_name(name)
            found = self._get(name)
            if isinstance(found, File):
                self._count(found)
                self.includes[place.file, place.line, name] = None
                return found
            if found:
                self.warn(place, "unreadable", f"the include file {name} {found}")
                return None
        self.missing[written, place] = None
        return None

    def multibyte_names(self) -> set[str]:
        return {n for n, f in self._known.items() if isinstance(f, File) and f.is_multibyte}

    def _search_path(self, includer: str, style: Style) -> list[str]:
        """gfortran's, and after the -I folders those that only other compilers try."""
        near, home = posixpath.dirname(includer), posixpath.dirname(self._main)
        if style == "bracketed":
            return [*self._folders, near, home]
        return [near, *self._folders, home] if style == "quoted" else [home, *self._folders, near]

    def warn_of_cycle(self, place: Location, chain: Sequence[str], name: str) -> None:
        cycle = " -> ".join([*chain[chain.index(name) :], name])
        message = f"this include is skipped, as it closes a cycle: {cycle}. Remove one of them."
        self.warn(place, "include-cycle", message)

    def _count(self, file: File) -> None:
        self._include_count += 1
        self._included_size += len(file.text)
        if self._include_count > limits.INCLUDES or self._included_size > limits.INCLUDED_BYTES:
            raise LimitExceeded(
                f"one file has more than {limits.INCLUDES:,} includes, or "
                f"{limits.INCLUDED_BYTES >> 20} MiB of them. Split it."
            )

    def _get(self, name: str) -> File | str | None:
        """The file; or why it cannot be used, and the remedy; or None if there is none."""
        if name not in self._known:
            try:
                data = self._load(name)
            except OSError as error:
                self._known[name] = f"cannot be read: {error.strerror}. Check its permissions."
            else:
                self._known[name] = None if data is None else _as_file(name, data)
        return self._known[name]


def _as_file(name: str, data: bytes) -> File | str:
    if len(data) > limits.FILE_BYTES:
        return f"is larger than {limits.FILE_BYTES >> 20} MiB. Split it, or use --exclude."
    decoded = decode(data)
    if decoded.is_binary:
        return "is not text. Restore it, or leave it out with --exclude."
    text = decoded.text
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # No compiler reads UTF-16, so such a file counts as the UTF-8 that it would be made into.
    is_multibyte = decoded.encoding != "latin-1" and not text.isascii()
    # DOS editors end a file with Ctrl-Z.
    return File(name, text.rstrip("\n\x1a"), is_multibyte)
