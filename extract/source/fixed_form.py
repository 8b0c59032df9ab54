"""Fixed-form lines in, statements and directives out."""

import re
import sys
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

from factran.extract.source.directives import Directives, is_conditional, may_be_directive
from factran.extract.source.joiner import BLANKS, TO_SPACES, Joiner, is_plain, may_hold_hollerith
from factran.extract.source.records import Item, Segment, Statement

STANDARD_WIDTH = 72

is_debug_line = re.compile(r"[dD](?:[ 0-9]{4}|[ 0-9]{0,3}(?:\t|$))").match
is_include_line = re.compile(r"""\s*include\s*['"]""", re.IGNORECASE).match
_TAB_FORMAT = re.compile(r"([ 0-9]{0,5})\t([1-9]?)")
_BEFORE_STRINGS = re.compile(r"""[^'"]*""")
_LABEL_FIELD = re.compile(r"[ 0-9]*")

_Piece = tuple[str, int, int]
"""The statement field of a line, the line's number, and the column where the field starts."""


@dataclass(frozen=True, slots=True)
class Measures:
    """Why the last column is not just so many characters into a line, by the line's number."""

    growth: Mapping[int, int]
    """By how much the preprocessor lengthened it."""
    multibyte: Container[int]
    """The lines in UTF-8, where each byte takes a column."""


@dataclass(slots=True)
class FixedReading:
    """The items of a file at one width, and the numbers of the lines that need a remark."""

    width: int
    items: list[Item] = field(default_factory=list)
    cut: dict[int, int] = field(default_factory=dict)
    """For each line with text past the last column, how many of its characters were read."""
    stretched: list[int] = field(default_factory=list)
    """Lines read past the last column because the preprocessor made them longer."""
    debug: list[int] = field(default_factory=list)
    irregular: list[int] = field(default_factory=list)
    """Lines that are not fixed form, each read as a statement of its own."""


def read_fixed(
    lines: Sequence[str], file: str, width: int, openmp: bool, measures: Measures
) -> FixedReading:
    """`width` is 0 for no limit."""
    return _Reader(file, width, openmp, measures).read(lines)


class _Reader:
    def __init__(self, file: str, width: int, openmp: bool, measures: Measures) -> None:
        self._file = file
        self._openmp = openmp
        self._growth = measures.growth
        self._multibyte = measures.multibyte
        self._last_column = width or sys.maxsize
        self._reading = FixedReading(width)
        self._joiner = Joiner(file, True, self._reading.items)
        self._directives = Directives(file)
        self._pieces: list[_Piece] = []
        self._label = 0
        self._label_in_text = False

    def read(self, lines: Sequence[str]) -> FixedReading:
        last_column, pieces = self._last_column, self._pieces
        for number, line in enumerate(lines, 1):
            if not line:
                continue
            if line[0] in "*Cc!":
                if may_be_directive(line):
                    self._take_comment(line, number, 0)
            elif len(line) <= last_column and line.startswith("      ") and line.isascii():
                if line.lstrip(" ")[:1].isalpha():
                    self._finish()
                    pieces.append((line[6:], number, 7))
                else:
                    self._take_line(line, number, 0)
            else:
                self._take_line(line, number, 0)
        self._finish()
        return self._reading

    def _take_comment(self, line: str, number: int, skipped: int) -> None:
        if self._openmp and is_conditional(line, fixed=True):
            self._take_line(f"  {line[2:]}", number, skipped)
        elif not self._directives.take_ours(line, number):
            end = self._last_column + self._growth.get(number, 0)
            taken = self._directives.take_fixed(line[:end], number, len(line) >= end)
            if taken and line[end:].strip(BLANKS):
                self._reading.cut[number] = skipped + end

    def _take_line(self, line: str, number: int, skipped: int) -> None:
        """Take any line, of which `skipped` characters that fill no column are already gone."""
        text = line.lstrip(BLANKS)
        if not text or line[0] == "#":
            return
        if line[0] in "\f\ufeff":
            visible = line.lstrip("\f\ufeff")
            self._take_line(visible, number, skipped + len(line) - len(visible))
        elif line[0] in "*Cc!":
            self._take_comment(line, number, skipped)
        elif text[0] == "!" and (len(line) - len(text) != 5 or "\t" in line[:5]):
            self._directives.take_ours(text, number)
        elif is_debug_line(line):
            self._reading.debug.append(number)
        elif line[0] == "&":
            self._take_fields("", True, line, 1, number, skipped)
        elif tab := _TAB_FORMAT.match(line):
            self._take_fields(tab[1], bool(tab[2]), line, tab.end(), number, skipped)
        else:
            margin = line[:6].translate(TO_SPACES).ljust(6)
            self._take_fields(margin[:5], margin[5] not in " 0", line, 6, number, skipped)

    def _take_fields(
        self, label: str, continues: bool, line: str, start: int, number: int, skipped: int
    ) -> None:
        """`line[start]` counts as column 7."""
        text = self._statement_field(line, start, number, skipped)
        digits = label.replace(" ", "")
        if continues and not digits and self._pieces and not is_include_line(line):
            self._pieces.append((text, number, skipped + start + 1))
        elif continues or not _LABEL_FIELD.fullmatch(label):
            self._finish()
            self._pieces.append((line[: start + len(text)], number, skipped + 1))
            self._label_in_text = True
            if not is_include_line(line):
                self._reading.irregular.append(number)
        elif digits or line[: start + len(text)].strip(BLANKS):
            self._finish()
            self._label = int(digits or 0)
            self._pieces.append((text, number, skipped + start + 1))

    def _statement_field(self, line: str, start: int, number: int, skipped: int) -> str:
        end = start + self._last_column - 6
        if number in self._multibyte:
            end = start + len(_as_bytes(line[start:])[: end - start].decode(errors="ignore"))
        if len(line) > end:
            growth = self._growth.get(number, 0)
            if line[end : end + growth].strip(BLANKS) and "!" not in line[start:end]:
                self._reading.stretched.append(number)
            end += growth
            if line[end:].strip(BLANKS):
                self._reading.cut[number] = skipped + end
        return line[start:end]

    def _finish(self) -> None:
        if self._pieces:
            if self._label_in_text or not self._join_plain():
                self._join_carefully()
            self._pieces.clear()
            self._label = 0
            self._label_in_text = False
        if self._directives.waiting:
            self._directives.release(self._reading.items)

    def _join_plain(self) -> bool:
        """The fast path, for a statement with no comment, `;`, Hollerith or continued string."""
        text = ""
        segments = []
        for piece, number, column in self._pieces:
            if not is_plain(piece):
                return False
            if not text:
                column += len(piece)
                piece = piece.lstrip(" ")
                column -= len(piece)
            if piece := piece.rstrip(" "):
                segments.append(Segment(len(text), number, column))
                text += piece
        if not text or (("H" in text or "h" in text) and may_hold_hollerith(text)):
            return False
        self._reading.items.append(
            Statement(text, self._label, self._file, tuple(segments), True, False)
        )
        return True

    def _join_carefully(self) -> None:
        joiner, items = self._joiner, self._reading.items
        count = len(items)
        joiner.label = self._label
        for piece, number, column in self._pieces:
            rest = joiner.feed(piece, number, column)
            self._directives.take_trailing(rest, number)
            if joiner.in_constant and self._reading.width:
                used = len(_as_bytes(piece) if number in self._multibyte else piece)
                joiner.pad(self._reading.width - 6 - used)
            # A final `&` is harmless in a file written for both forms, if a continuation follows.
            if rest.startswith("&") and number == self._pieces[-1][1]:
                joiner.add_code("&", number, column + len(piece) - len(rest))
        joiner.finish(self._label_in_text)
        if self._label and len(items) == count:
            # A label alone is no statement, but jumps to it must not vanish in silence.
            segments = (Segment(0, self._pieces[0][1], 1),)
            items.append(
                Statement(str(self._label), self._label, self._file, segments, True, False)
            )


def _as_bytes(text: str) -> bytes:
    """As a compiler gets it. None would take a no-break space in code, so that is one blank."""
    plain = _BEFORE_STRINGS.sub(lambda code: code[0].translate(TO_SPACES), text, count=1)
    return plain.encode(errors="replace")
