"""Per-file reading options from a compile_commands.json."""

import json
import os
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from factran.extract.source.flags import macro_name, options_from_flags
from factran.extract.source.forms import form_by_extension
from factran.extract.source.records import ReadOptions
from factran.extract.source.tree import source_name
from factran.store.errors import FactranError, Location, SourceError
from factran.store.text import read_text

_REMEDY = "Have the build write it again, such as with CMAKE_EXPORT_COMPILE_COMMANDS=ON."
_FORTRAN_COMPILER = re.compile(r"fort|flang|ifx|f77|f9[05]|ftn")


def read_compile_commands(path: Path) -> dict[str, ReadOptions]:
    """The options of each Fortran file, by name. A file's first entry is the one that counts."""
    table: dict[str, ReadOptions] = {}
    for number, entry in enumerate(_entries(path), 1):
        try:
            directory = os.path.join(path.parent, _field(entry, "directory", default="."))
            file = os.path.join(directory, _field(entry, "file"))
            words = _words(entry)
            if form_by_extension(file) or _FORTRAN_COMPILER.search(os.path.basename(words[0])):
                options = options_from_flags(list(_unfolded(words[1:], directory, ())), directory)
                table.setdefault(source_name(file), options)
                table.setdefault(source_name(os.path.realpath(file)), options)
        except ValueError as error:
            cause = f"entry {number} cannot be used: {error}"
            raise SourceError(cause, _REMEDY, Location(str(path))) from error
    return table


def options_for(name: str, table: Mapping[str, ReadOptions], flags: ReadOptions) -> ReadOptions:
    """A file's options, even if the build reaches it through other links than the user does."""
    if not table:
        return flags
    found = table.get(name) or table.get(source_name(os.path.realpath(name)))
    return merge_options(found, flags) if found else flags


def merge_options(from_commands: ReadOptions, from_flags: ReadOptions) -> ReadOptions:
    """The user's flags win where they choose something, and add to folders and macros."""
    build, user, default = from_commands, from_flags, ReadOptions()
    chosen = {*map(macro_name, user.defines), *user.undefines}

    def kind(field: str) -> int:
        value = getattr(user, field)
        return int(getattr(build, field) if value == getattr(default, field) else value)

    return ReadOptions(
        include_folders=tuple(dict.fromkeys(user.include_folders + build.include_folders)),
        defines=(
            *(each for each in build.defines if macro_name(each) not in chosen),
            *user.defines,
        ),
        undefines=(*(each for each in build.undefines if each not in chosen), *user.undefines),
        form=user.form or build.form,
        line_length=build.line_length if user.line_length is None else user.line_length,
        preprocess=build.preprocess if user.preprocess is None else user.preprocess,
        openmp=user.openmp or build.openmp,
        integer_kind=kind("integer_kind"),
        real_kind=kind("real_kind"),
        double_kind=kind("double_kind"),
        saves_locals=user.saves_locals or build.saves_locals,
    )


def _entries(path: Path) -> list[dict[str, object]]:
    if path.is_dir():
        remedy = f"Name the file, such as {path / 'compile_commands.json'}."
        raise SourceError("this is a folder", remedy, Location(str(path)))
    text = _text_of(path, "compilation database", "Check the path.")
    try:
        entries = json.loads(text)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        place = Location(str(path), error.lineno, error.colno)
        excerpt = line if len(line) <= 200 else ""
        raise SourceError(f"this is not JSON: {error.msg}", _REMEDY, place, excerpt) from error
    except (RecursionError, ValueError):  # Absurd nesting, or an absurd number.
        entries = None
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        cause = "a compilation database is a JSON list of objects, and this is not"
        raise SourceError(cause, _REMEDY, Location(str(path)))
    return entries


def _text_of(path: Path, what: str, remedy: str) -> str:
    try:
        return read_text(path, what)
    except FactranError as error:
        raise SourceError(error.cause, remedy, error.location) from error


def _field(entry: Mapping[str, object], key: str, default: str | None = None) -> str:
    value = entry.get(key, default)
    if not isinstance(value, str):
        raise ValueError(f'it has no string "{key}"')
    return value


def _words(entry: Mapping[str, object]) -> list[str]:
    words = entry["arguments"] if "arguments" in entry else _split(_field(entry, "command"))
    if not isinstance(words, list) or not words or not all(isinstance(each, str) for each in words):
        raise ValueError("its command is empty, or is not a list of strings")
    return words


def _split(command: str) -> list[str]:
    # shlex goes character by character, which is slow on a large build and seldom needed.
    return shlex.split(command) if re.search(r"""['"\\]""", command) else command.split()


def _unfolded(words: Sequence[str], directory: str, chain: tuple[str, ...]) -> Iterator[str]:
    """The words, with those of each `@file` in its place."""
    for word in words:
        if not word.startswith("@"):
            yield word
            continue
        file = os.path.realpath(os.path.join(directory, word[1:]))
        if file in chain:
            raise ValueError(f"the response file {word[1:]} names itself")
        text = _text_of(Path(source_name(file)), "response file", "Run the build that writes it.")
        yield from _unfolded(_split(text), directory, (*chain, file))
