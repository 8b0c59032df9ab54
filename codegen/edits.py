"""What a transformation gives: edits on spans of the users' text, and an account of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from factran.codegen.source import SourceFile, Sources
from factran.store.errors import FactranError, Location


class Position(NamedTuple):
    """The gap before a character. Both count from 1."""

    line: int
    column: int = 1


@dataclass(frozen=True, slots=True)
class Edit:
    """`text` takes the place of what lies between two positions. Its lines end in LF."""

    file: str
    start: Position
    end: Position
    text: str


@dataclass(frozen=True, order=True, slots=True)
class Remark:
    location: Location
    text: str


@dataclass
class Outcome:
    edits: list[Edit] = field(default_factory=list)
    """Insertions at one position appear in this order."""
    changed: list[Remark] = field(default_factory=list)
    declined: list[Remark] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    """What the user must know to build and run the result."""


class DeclinedError(Exception):
    """A change cannot be made safely. The argument says why, as a clause."""


def insert_before(file: str, line: int, lines: Iterable[str]) -> Edit:
    return replace_lines(file, line, line - 1, lines)


def insert_after(file: str, line: int, lines: Iterable[str]) -> Edit:
    return insert_before(file, line + 1, lines)


def replace_lines(file: str, first: int, last: int, lines: Iterable[str]) -> Edit:
    return Edit(file, Position(first), Position(last + 1), "".join(f"{each}\n" for each in lines))


def edited_lines(source: SourceFile, first: int, last: int, edits: Iterable[Edit]) -> list[str]:
    """Some lines of a file, after edits of whole lines among them."""
    lines: list[str] = []
    done = first
    for edit in sorted(edits, key=lambda each: (each.start, each.end)):
        if edit.file != source.name or not done <= edit.start.line <= last:
            raise DeclinedError(f"{edit.file}:{edit.start.line} would have to change for it alone")
        lines += map(source.line, range(done, edit.start.line))
        lines += edit.text.split("\n")[:-1]
        done = edit.end.line
    return [*lines, *map(source.line, range(done, last + 1))]


def apply_edits(sources: Sources, edits: Iterable[Edit]) -> dict[str, bytes]:
    """The new bytes of each file that changes."""
    by_file: defaultdict[str, list[Edit]] = defaultdict(list)
    for edit in edits:
        by_file[edit.file].append(edit)
    edited = {name: _edited(sources[name], by_file[name]) for name in sorted(by_file)}
    return {name: data for name, data in edited.items() if data != sources[name].data}


def _edited(source: SourceFile, edits: Sequence[Edit]) -> bytes:
    text = "".join(source.lines)
    starts = [0, *accumulate(map(len, source.lines))]
    parts: list[str] = []
    done = 0
    for edit in sorted(edits, key=lambda each: (each.start, each.end)):
        start, end = (starts[line - 1] + column - 1 for line, column in (edit.start, edit.end))
        if start < done:
            raise FactranError(
                "two edits overlap, so nothing was changed",
                "This is a fault in Factran. Leave this place out with --only.",
                Location(source.name, edit.start.line),
            )
        line_end = source.line_end(min(edit.start.line, len(source.lines)))
        parts.append(text[done:start])
        if edit.text and edit.start.column == 1 and not _ends_line(parts):
            parts.append(line_end)
        parts.append(edit.text.replace("\n", line_end))
        done = end
    edited = "".join([*parts, text[done:]])
    if not _ends_line([text]):
        edited = edited.removesuffix("\n").removesuffix("\r")
    return source.encoded(edited + source.trailer)


def _ends_line(parts: Sequence[str]) -> bool:
    """The last line of a file may have no end."""
    return next(filter(None, reversed(parts)), "\n")[-1] in "\r\n"
