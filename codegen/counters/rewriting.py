"""The text of a file with its probes.

Where a line has to be cut, each part keeps its columns. So a string that is continued in fixed form
keeps its value, whatever line length the build uses.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from factran.codegen.counters.spots import Addition, Spot
from factran.codegen.layout import Style
from factran.codegen.margins import blanked
from factran.codegen.source import SourceFile

_FIXED_FIELD = re.compile(r"[ 0-9]{0,5}\t[1-9]?|.{0,6}")
_FREE_FIELD = re.compile(r"\s*(?:\d+\s)?")
_LONGEST_MACRO_CALL = 50
_NO_CODE = re.compile(r"""'[^']*'?|"[^"]*"?|!.*""")
_CPP = re.compile(r"(?! {5}#)\s*#")
_SENTINEL = r"(?:\$(?:omp|acc)|(?:gcc|dir|dec)\$(?=\s*(?:unroll|ivdep|(?:no)?vector|simd)))"
_DIRECTIVE = {
    is_fixed: re.compile(rf"({start}){_SENTINEL}(.*)", re.IGNORECASE)
    for is_fixed, start in ((True, r"[c*]|\s*!"), (False, r"\s*!"))
}
_DECLARES = re.compile(r"\s*thread\s*private", re.IGNORECASE)


def rewritten(source: SourceFile, spots: Sequence[Spot], includes: dict[int, str]) -> list[str]:
    """`spots` are all those of one inclusion of the file. `includes` are new lines, by number.

    Raises DeclinedError if a statement that must be written anew fits on no lines.
    """
    lines = list(_without_directives(source))
    for number, text in includes.items():
        lines[number - 1] = text
    for spot in spots:
        if spot.statement.is_expanded:
            spot.end_line = _end_of_macros(lines, spot, source)
    result: list[str] = []
    done = 0
    for group in _sharing_lines(spots):
        if not any(each.is_changed for each in group):
            continue
        pieces = list(_pieces(group))
        is_blurred = len(pieces) > 1 and any(each.statement.is_expanded for each in group)
        for piece in pieces:
            first, last = piece[0], piece[-1]
            result += lines[done : first.statement.line - 1]
            result += _added(first.ahead + first.before, source.is_fixed)
            if is_blurred or first.new_text:
                text = first.new_text or " ".join(each.statement.text for each in piece)
                own = Style(source.is_fixed).statement(text, first.label)
                covered = lines[max(done, first.statement.line - 1) : last.end_line]
                directives = list(filter(_CPP.match, covered))
            else:
                own, directives = _cut_out(lines, piece, source), []
            if first.becomes_block:
                own[-1] += "" if source.is_fixed else "&"
                own.append("     &then" if source.is_fixed else " then")
            result += [*own, *directives, *_added(last.after, source.is_fixed)]
            done = max(done, last.end_line)
    return result + lines[done:]


def _without_directives(source: SourceFile) -> Iterator[str]:
    """The counters serve one thread, and a probe cannot stand between a directive and its loop."""
    is_kept = is_continued = False
    for number in range(1, len(source.lines) + 1):
        line = source.line(number)
        if found := _DIRECTIVE[source.is_fixed].match(line):
            if not (found[2][:1].strip(" \t0") if source.is_fixed else is_continued):
                is_kept = bool(_DECLARES.match(found[2]))
            is_continued = found[2].partition("!")[0].rstrip().endswith("&")
            line = line if is_kept else ""
        yield line


def _end_of_macros(lines: Sequence[str], spot: Spot, source: SourceFile) -> int:
    """A statement that a macro ends is placed where that starts, but its arguments may go on."""
    depth, start = 0, spot.statement.line
    for number in range(start, min(spot.end_line + _LONGEST_MACRO_CALL, len(lines)) + 1):
        line = lines[number - 1][: source.last_column or None]
        if not (_CPP.match(line) or (source.is_fixed and line[:1] in "cC*")):
            code = _NO_CODE.sub("", line)
            depth += code.count("(") - code.count(")")
        if number >= spot.end_line and depth <= 0:
            return number
    return spot.end_line


def _sharing_lines(spots: Iterable[Spot]) -> Iterator[list[Spot]]:
    group: list[Spot] = []
    for spot in spots:
        if group and not group[-1].action and spot.statement.line > group[-1].end_line:
            yield group
            group = []
        group.append(spot)
    yield group


def _pieces(group: Iterable[Spot]) -> Iterator[list[Spot]]:
    """Each is one statement to the compiler."""
    piece: list[Spot] = []
    for spot in group:
        piece.append(spot)
        if not spot.action or spot.becomes_block:
            yield piece
            piece = []


def _cut_out(lines: Sequence[str], piece: Sequence[Spot], source: SourceFile) -> list[str]:
    first, last = piece[0].statement, piece[-1]
    own = list(lines[first.line - 1 : last.end_line])
    field = (_FIXED_FIELD if source.is_fixed else _FREE_FIELD).match(own[0])
    assert field
    start = field.end()
    if not any(each.statement.is_expanded for each in piece):
        own[-1] = own[-1][: last.end_column]
        start = first.column - 1
    label = piece[0].label
    if source.is_fixed:
        lead = f"{label or '':>5} {blanked(source, own[0][field.end() : start])}"
    else:
        lead = (f"{label} " if label else "").ljust(start)
    return [lead + own[0][start:], *own[1:]]


def _added(additions: Iterable[Addition], is_fixed: bool) -> list[str]:
    return [line for label, text in additions for line in Style(is_fixed).statement(text, label)]
