"""What the source reader takes and gives."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter
from typing import Literal, NamedTuple

from factran.store.errors import Diagnostic, Location

Form = Literal["fixed", "free"]

Loader = Callable[[str], bytes | None]
"""Gives the bytes of a file by name, or None if there is none. The reader opens no file itself.

Names use `/`, are normalized, and are relative to the folder where `analyze` runs.
"""


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """How to read one file. None leaves the choice to the file's extension and content."""

    include_folders: tuple[str, ...] = ()
    defines: tuple[str, ...] = ()
    """Each `NAME` or `NAME=VALUE`."""
    form: Form | None = None
    line_length: int | None = None
    """The last column of fixed form; 0 for no limit."""
    preprocess: bool | None = None
    openmp: bool = False
    """Whether `!$` lines are code, and `_OPENMP` is defined."""
    integer_kind: int = 4
    real_kind: int = 4
    double_kind: int = 8
    undefines: tuple[str, ...] = ()
    """Macros to remove once the predefined ones and `defines` are in place."""
    saves_locals: bool = False
    """Whether a procedure that is not RECURSIVE acts as if it had a bare SAVE."""


class Segment(NamedTuple):
    """From `offset` up to the next segment, a statement's text is copied from one line."""

    offset: int
    line: int
    column: int


class Statement(NamedTuple):
    """A logical statement: continuations joined; label, comments and outer blanks removed.

    Letter case and inner blanks are kept. There is one of these for every statement of a tree,
    hence a tuple.
    """

    text: str
    label: int
    """0 if there is none."""
    file: str
    """The file that holds the text, which may be an include file."""
    segments: tuple[Segment, ...]
    fixed: bool
    """Whether blanks are insignificant."""
    expanded: bool
    """Whether a macro changed the text, so that columns are approximate."""

    @property
    def line(self) -> int:
        return self.segments[0].line

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of `text[offset]`."""
        found = self.segments[bisect_right(self.segments, offset, key=itemgetter(0)) - 1]
        return found.line, found.column + offset - found.offset


class Directive(NamedTuple):
    """A comment that a compiler may read, with its continuations joined."""

    family: str
    """`omp`, `acc`, `hpf`, `factran`, or `conditional` for a `!$` line that is not read as code."""
    text: str
    """What follows the sentinel, with letter case kept."""
    file: str
    line: int
    end_line: int


class MissingInclude(NamedTuple):
    """Stands where the text of an include file, or the rest of an unreadable file, would be."""

    name: str
    file: str
    line: int


Item = Statement | Directive | MissingInclude


@dataclass(frozen=True, slots=True)
class SourceFile:
    """A file as the compiler sees it: preprocessed, and with its includes in place."""

    name: str
    form: Form
    line_length: int
    """The last column that was read; 0 for no limit."""
    preprocessed: bool
    items: tuple[Item, ...]
    includes: tuple[tuple[str, int, str], ...]
    """Each include that was found: the including file, the line, and the included file."""
    diagnostics: tuple[Diagnostic, ...]
    saves_locals: bool = False
    """As in ReadOptions."""
    missing_includes: tuple[tuple[str, Location], ...] = ()
    """Each name that was not found, with the line that asks for it."""
    openmp_tests: tuple[int, ...] = ()
    """Its own lines where cpp asks for `_OPENMP`, if that is not defined."""
