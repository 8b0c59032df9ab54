"""Changes to parts of statements, made in the user's own lines."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from factran.codegen.edits import DeclinedError, Edit, Position, replace_lines
from factran.codegen.layout import Style
from factran.codegen.relations import Statement
from factran.codegen.source import FIXED_WIDTH, FREE_WIDTH, SourceFile, Sources
from factran.codegen.tokens import has_hollerith
from factran.codegen.wrapping import wrapped

_STRING = r"""'[^']*(?:'|$)|"[^"]*(?:"|$)"""
_CODE = re.compile(rf"(?:{_STRING}|[^!])*")
_FIXED_MARGIN = re.compile(r"&|[ 0-9]{0,5}\t[1-9]?|.{0,6}")
_FIXED_COMMENT = re.compile(r"[cCdD*]|(?! {5}!)\s*(?:!|$)")


@dataclass(frozen=True, slots=True)
class Change:
    """`text` takes the place of `statement.text[start:end]`, which is whole tokens or nothing."""

    statement: Statement
    start: int
    end: int
    text: str


class Comment(NamedTuple):
    line: int
    text: str
    """What follows its mark."""
    is_alone: bool
    """Whether it has its line to itself."""


def changed_text(statement: Statement, changes: Iterable[Change]) -> str:
    """Its text, on one line, after those of the changes that are its own."""
    own = sorted((c for c in changes if c.statement is statement), key=lambda c: (c.start, c.end))
    text = statement.text
    for change in reversed(own):
        text = text[: change.start] + change.text + text[change.end :]
    return text


def rewrite(sources: Sources, changes: Iterable[Change]) -> list[Edit]:
    """Edits of whole lines. Comments stay, and a line that grows too long is continued."""
    splices: defaultdict[str, list[Edit]] = defaultdict(list)
    for change in changes:
        statement = change.statement
        source = sources[statement.file]
        places = _places(source, statement)
        last = places[max(offset for offset in places if offset < change.end)]
        end = Position(last.line, last.column + 1)
        if statement.text[change.start : change.end].endswith(" "):
            end = places[change.end] if places[change.end].line == end.line else end
        start = next((at for n, at in places.items() if change.start <= n < change.end), end)
        text = Style.at(source, statement.line).cased(change.text)
        splices[statement.file].append(Edit(statement.file, start, end, text))
    return [_spliced(sources[file], run) for file, edits in splices.items() for run in _runs(edits)]


def check_plain(statement: Statement) -> None:
    """Raises DeclinedError unless its text can be taken apart and put together again."""
    if statement.is_expanded:
        raise DeclinedError(f"a macro writes part of the statement at {statement.place}")
    if has_hollerith(statement.text):
        raise DeclinedError(f"the statement at {statement.place} has a Hollerith constant")


def comments_in(source: SourceFile, first: int, last: int) -> Iterator[Comment]:
    """Those in some lines, of which the first starts in no string."""
    quote = ""
    for number in range(first, last + 1):
        line = source.line(number)
        if not (field := _field(source, line)) and line.strip() not in ("", "&"):
            yield Comment(number, line.lstrip()[1:], is_alone=True)
        for column, character in enumerate(line[field.start : field.stop], field.start):
            if quote:
                quote = "" if character == quote else quote
            elif character in "'\"":
                quote = character
            elif character == "!":
                yield Comment(number, line[column + 1 :], is_alone=False)
                break


def comments(source: SourceFile, first: int, last: int) -> Iterator[str]:
    """Those among the lines of statements that are written anew, each as a line of its own."""
    for number in range(first, last + 1):
        if re.match(r"\s*#|(?:[cC*]|\s*!)\w*\$", source.line(number)):
            raise DeclinedError(f"line {number} of {source.name} is a directive within it")
    indent = "" if source.is_fixed else Style.at(source, first).indent
    for each in comments_in(source, first, last):
        yield source.line(each.line) if each.is_alone else f"{indent}!{each.text}"


def _field(source: SourceFile, line: str) -> range:
    """The offsets in a line that may hold code. A comment line has none."""
    if not source.is_fixed:
        lead = re.match(r"\s*&?", line)
        assert lead
        return range(0) if re.match(r"\s*(?:!|$)", line) else range(lead.end(), len(line))
    margin = _FIXED_MARGIN.match(line)
    assert margin
    end = margin.end() + source.last_column - 6 if source.last_column else len(line)
    return range(0) if _FIXED_COMMENT.match(line) else range(margin.end(), end)


def _code_end(line: str, start: int, stop: int) -> int:
    """Where the code ends that goes on from `start`, which is in no string."""
    code = _CODE.match(line[:stop], start)
    assert code
    return code.end()


@lru_cache(maxsize=4096)
def _places(source: SourceFile, statement: Statement) -> dict[int, Position]:
    """Where each character of its text stands, blanks aside."""
    check_plain(statement)
    wanted = [(n, char) for n, char in enumerate(statement.text) if not char.isspace()]
    places: dict[int, Position] = {}
    for number in range(statement.line, statement.end_line + 1):
        line = source.line(number)
        if line.startswith("#"):
            raise DeclinedError(f"cpp lines cut the statement at {statement.place}")
        field = _field(source, line)
        start = statement.column - 1 if number == statement.line else field.start
        for at in range(start, min(field.stop, len(line))):
            if line[at].isspace():
                continue
            if len(places) == len(wanted) or line[at] != wanted[len(places)][1]:
                break
            places[wanted[len(places)][0]] = Position(number, at + 1)
    if len(places) < len(wanted):
        raise DeclinedError(f"the statement at {statement.place} is not written plainly")
    return places


def _runs(splices: Iterable[Edit]) -> list[list[Edit]]:
    """The splices that share a line go together."""
    runs: list[list[Edit]] = []
    for each in sorted(splices, key=lambda edit: (edit.start, edit.end)):
        if runs and each.start.line == runs[-1][-1].end.line:
            runs[-1].append(each)
        else:
            runs.append([each])
    return runs


def _spliced(source: SourceFile, run: Sequence[Edit]) -> Edit:
    first, last = run[0].start, run[-1].end
    head, middle = source.line(first.line)[: first.column - 1], run[0].text
    for before, after in pairwise(run):
        if after.start < before.end:
            raise DeclinedError(f"two changes overlap at {source.name}:{after.start.line}")
        middle += source.line(after.start.line)[before.end.column - 1 : after.start.column - 1]
        middle += after.text
    line = source.line(last.line)
    stop = _field(source, line).stop
    end = _code_end(line, last.column - 1, stop)
    tail = line[last.column - 1 : end]
    if source.is_fixed and re.search("['\"]", re.sub(r"'[^']*'|\"[^\"]*\"", "", tail)):
        raise DeclinedError(f"a string runs on from {source.name}:{last.line}")
    rest = middle + tail.rstrip()
    is_first_gone = not run[0].text and not head[-1:].strip()
    lines = _continued(source, first.line, head, rest.lstrip() if is_first_gone else rest)
    if end >= stop and line[end:].strip():
        # A sequence number must stay where the compiler does not read.
        lines[-1] = lines[-1].ljust(_field(source, lines[-1]).stop) + line[end:]
    else:
        lines[-1] += tail[len(tail.rstrip()) :] + line[end:]
    return replace_lines(source.name, first.line, last.line, lines)


def _continued(source: SourceFile, number: int, head: str, rest: str) -> list[str]:
    """`head + rest` in as many lines as it needs. `rest` starts in no string."""
    line = (head + rest).rstrip()
    if source.is_fixed:
        fits = len(line.encode()) - _field(source, line).start <= FIXED_WIDTH - 6
    else:
        fits = len(line.encode()) <= FREE_WIDTH - len(" &")
    if fits:
        return [head + rest]
    indent = Style.at(source, number).indent
    if source.is_fixed:
        return wrapped(head, rest, f"     &{indent}  ", True, FIXED_WIDTH)
    return wrapped(head, rest, f"{indent}  & ", False, FREE_WIDTH)
