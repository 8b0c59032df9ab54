"""Lines that the preprocessor has rewritten, and the way back to the user's text."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from factran.extract.source.records import Directive, Item, Segment, Statement

COMMENT = "\0"
"""Stands for a C comment until macros are expanded: it parts two names, and then vanishes."""


class Span(NamedTuple):
    """From `offset` up to the next span, a line's text has one origin."""

    offset: int
    line: int
    column: int
    expanded: bool


class Line(NamedTuple):
    text: str
    file: str
    number: int
    spans: tuple[Span, ...] = ()
    """Empty if the text is the file's own line."""

    def between(self, start: int, end: int) -> Iterator[Span]:
        """The spans of `text[start:end]`, with offsets that count from `start`."""
        spans = self.spans or (Span(0, self.number, 1, False),)
        index = bisect_right(spans, start, key=itemgetter(0)) - 1
        first = spans[index]
        shift = 0 if first.expanded else start - first.offset
        yield Span(0, first.line, first.column + shift, first.expanded)
        for span in spans[index + 1 : bisect_right(spans, end - 1, key=itemgetter(0))]:
            yield span._replace(offset=span.offset - start)

    def origin(self, offset: int) -> Span:
        return next(self.between(offset, offset))

    @property
    def growth(self) -> int:
        """How far to the right the end of the line has moved."""
        return max(self.spans[-1].offset + 1 - self.spans[-1].column, 0) if self.spans else 0


class LineBuilder:
    """Makes a line out of parts of others."""

    def __init__(self, first: Line) -> None:
        self._first = first
        self._parts: list[str] = []
        self._spans: list[Span] = []
        self._size = 0

    def copy(self, line: Line, start: int = 0, end: int | None = None) -> None:
        text = line.text[start:end]
        for span in line.between(start, start + len(text)):
            self._spans.append(span._replace(offset=span.offset + self._size))
        self._parts.append(text)
        self._size += len(text)

    def insert(self, text: str, origin: Span, expanded: bool) -> None:
        self._spans.append(Span(self._size, origin.line, origin.column, expanded))
        self._parts.append(text)
        self._size += len(text)

    def build(self) -> Line:
        return self._first._replace(text="".join(self._parts), spans=tuple(self._spans))


def relocated(item: Item, lines: Sequence[Line]) -> Item:
    """Turn an item's places in preprocessed `lines` into places in the user's files."""
    first = lines[item.line - 1]
    if isinstance(item, Statement):
        return _relocated_statement(item, first.file, lines)
    if isinstance(item, Directive):
        last = lines[item.end_line - 1]
        last = last if last.file == first.file else first
        end_line = max(last.origin(len(last.text)).line, first.number)
        return item._replace(file=first.file, line=first.number, end_line=end_line)
    return item._replace(file=first.file, line=first.number)


def _relocated_statement(statement: Statement, file: str, lines: Sequence[Line]) -> Statement:
    segments: list[Segment] = []
    expanded = False
    ends = [*(segment.offset for segment in statement.segments[1:]), len(statement.text)]
    for (offset, number, column), end in zip(statement.segments, ends, strict=True):
        line = lines[number - 1]
        if line.file != file:
            # A statement has one file, so text from an #include counts as a macro's would.
            expanded = True
        elif not line.spans:
            segments.append(Segment(offset, line.number, column))
        else:
            for span in line.between(column - 1, column - 1 + end - offset):
                expanded = expanded or span.expanded
                if segments and segments[-1].offset == offset + span.offset:
                    segments.pop()
                segments.append(Segment(offset + span.offset, span.line, span.column))
    return statement._replace(file=file, segments=tuple(segments), expanded=expanded)
