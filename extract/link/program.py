"""Finds the modules that a file uses, in the file itself, in other files or in the library."""

from __future__ import annotations

import posixpath
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field

from factran.extract.library.modules import intrinsic_module
from factran.extract.library.types import Kinds
from factran.extract.link.declare import declare_unit
from factran.extract.link.headings import heading_of, is_separate, separate_name
from factran.extract.link.nesting import Line, ParsedFile, Unit, parse_file
from factran.extract.link.symbols import DerivedType, Scope
from factran.extract.source.reader import read_source
from factran.extract.source.records import ReadOptions
from factran.store.errors import Location


@dataclass(frozen=True)
class Linkage:
    """What the rest of the tree decides about a file's names."""

    module_files: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The files that define each module, or each submodule as `module:name`."""
    renamed: Mapping[tuple[str, int], str] = field(default_factory=dict)
    """The id of a definition that is not the first of its name, by file and `definitions` index."""
    externals: frozenset[str] = frozenset()
    """The names of the external procedures."""


@dataclass(frozen=True, slots=True)
class Global:
    """What has a name in the whole tree: a unit, its ENTRY, or a separate module procedure."""

    unit: Unit
    entry: Line | None
    name: str


def definitions(parsed: ParsedFile) -> Iterator[Global]:
    for unit in parsed.units:
        for entry in (None, *unit.entries):
            yield Global(unit, entry, heading_of(unit, entry).name or "blockdata")
        for inner in unit.units:
            if is_separate(inner.heading):
                yield Global(inner, None, separate_name(unit.heading, inner.heading.name))


def global_ids(parsed: ParsedFile, linkage: Linkage) -> dict[tuple[Unit, Line | None], str]:
    return {
        (each.unit, each.entry): linkage.renamed.get((parsed.source.name, index), each.name)
        for index, each in enumerate(definitions(parsed))
    }


def module_key(unit: Unit) -> str:
    """What USE or SUBMODULE calls this unit, or "" if it is no module."""
    heading = unit.heading
    if heading.kind == "submodule":
        return f"{heading.ancestors[0]}:{heading.name}"
    return heading.name if heading.kind == "module" else ""


def nearest(files: Sequence[str], user: str) -> tuple[str, list[str]]:
    """The file that `user` most likely means, and the others if it is not in `user`'s folder."""
    folder = posixpath.dirname(user)
    near = [f for f in files if f == user] or [f for f in files if posixpath.dirname(f) == folder]
    rivals = near or list(files)
    parts = user.split("/")
    best = max(rivals, key=lambda f: len(posixpath.commonprefix([f.split("/"), parts])))
    return best, [file for file in rivals if file != best]


Opener = Callable[[str], tuple[ParsedFile, Kinds]]


class Modules:
    """The modules of a tree, each declared when it is first used."""

    def __init__(self, linkage: Linkage, open_file: Opener) -> None:
        self.linkage = linkage
        self.open_file = open_file
        self.types: MutableMapping[str, DerivedType] = {}
        self.saves_locals = False  # Other files see no procedure's local variables.
        self._scopes: dict[tuple[str, str], Scope] = {}

    def module(self, name: str, nature: str, user: Scope, line: Line) -> Scope | None:
        files = self.linkage.module_files.get(name)
        if files and nature != "intrinsic":
            return self._declared(nearest(files, user.file)[0], name)
        return self._declared("", name) if intrinsic_module(name) else None

    def overrides_extension(self, name: str) -> bool:
        return name in self.linkage.externals

    def _declared(self, file: str, name: str) -> Scope:
        """The empty file is the library."""
        if (file, name) not in self._scopes:
            parsed, kinds = self.open_file(file) if file else (_intrinsic_file(name), Kinds())
            unit = next(unit for unit in parsed.units if module_key(unit) == name)
            id_ = global_ids(parsed, self.linkage)[unit, None]
            scope = self._scopes[file, name] = Scope(id_, "", file, self, kinds, home=id_)
            declare_unit(unit, scope)
        return self._scopes[file, name]


class FileProgram:
    """The tree as one file sees it. Its own modules are its own to change."""

    def __init__(self, parsed: ParsedFile, kinds: Kinds, modules: Modules) -> None:
        self.parsed = parsed
        self.kinds = kinds
        self.modules = modules
        self.ids = global_ids(parsed, modules.linkage)
        self.types: MutableMapping[str, DerivedType] = ChainMap({}, modules.types)
        self.saves_locals = parsed.source.saves_locals
        self.missing: dict[str, Location] = {}
        """The modules that were not found, each with its first use."""
        self.extensions: set[str] = set()
        """The non-standard intrinsics that it calls, unless the tree overrides them."""
        self._own = {module_key(unit): unit for unit in reversed(parsed.units)}
        self._scopes: dict[tuple[Unit, Line | None], Scope] = {}

    def module(self, name: str, nature: str, user: Scope, line: Line) -> Scope | None:
        if name in self._own and nature != "intrinsic":
            return self.scope(self._own[name], None)
        found = self.modules.module(name, nature, user, line)
        if found is None:
            self.missing.setdefault(name, line.location)
        return found

    def overrides_extension(self, name: str) -> bool:
        self.extensions.add(name)
        return self.modules.overrides_extension(name)

    def scope(self, unit: Unit, entry: Line | None) -> Scope:
        if (unit, entry) not in self._scopes:
            file, home = self.parsed.source.name, self.ids[unit, None]
            scope = Scope(self.ids[unit, entry], "", file, self, self.kinds, home=home)
            self._scopes[unit, entry] = scope
            declare_unit(unit, scope, entry)
        return self._scopes[unit, entry]


def _intrinsic_file(name: str) -> ParsedFile:
    text = (intrinsic_module(name) or "").encode()
    return parse_file(
        read_source(f"<factran>/{name}.f90", ReadOptions(form="free"), lambda _: text)
    )
