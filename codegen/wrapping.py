"""Breaks Fortran text into continued lines. Widths are in bytes, which is what compilers count."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from factran.codegen.edits import DeclinedError
from factran.codegen.source import FIXED_WIDTH, FREE_WIDTH
from factran.codegen.tokens import HOLLERITH, STRING

_MARGIN = 6
_STRING_PART = 50
_PIECE = re.compile(
    r"""\s*(?:[\w$]*(?:(?:'[^']*(?:'|$))+|(?:"[^"]*(?:"|$))+)\w?
    |\(/|/\)|\.[a-z]+\.(?:_[\w$]+)?|[*/=<>:]+
    |(?:[\w$]|\.(?![a-z]+\.)|(?<=[\d.][deq])[-+](?=\d))+|\S)
    ,?(?:\s*&$)?""",
    re.IGNORECASE | re.VERBOSE,
)
"""A token, with the blanks before it and a comma or `&` after it. A string may be left open."""


def columns(line: str) -> int:
    """In fixed form, the first tab of a line may stand for its margin."""
    return len(line.expandtabs(_MARGIN).encode(errors="replace"))


def wrapped(first: str, text: str, later: str, is_fixed: bool, width: int) -> list[str]:
    """The lines of `first + text`. All but the first start with `later`, and only `text` is cut.

    Raises DeclinedError if a token is longer than the source form lets a line be.
    """
    ending, limit = ("", FIXED_WIDTH) if is_fixed else (" &", FREE_WIDTH)
    room = width - len(ending)
    lines, lead, pieces = [], first, list(_pieces(text))
    while pieces:
        count = _to_take(lead, pieces, room)
        if not count and _has_code(lead, is_fixed):
            lead = lead.rstrip()
        elif not count:
            count, lead = 1, lead[:_MARGIN] if is_fixed else f"{lead.strip()} "
            if columns(lead + pieces[0] + ending) > limit:
                raise DeclinedError(f"`{pieces[0].strip()[:30]}` is too long for one line")
        lines.append("".join([lead, *pieces[:count]]))
        lead, pieces = later, pieces[count:]
        pieces[:1] = (each.lstrip() for each in pieces[:1])
    return [*(each + ending for each in lines[:-1]), *lines[-1:]] or [first.rstrip()]


def with_short_strings(statement: str, is_fixed: bool) -> str:
    """A string that is continued would depend on the length of lines, so a long one is cut."""
    longest = (FIXED_WIDTH if is_fixed else FREE_WIDTH) - 10
    bare = re.sub(STRING, "", statement).strip().lower()
    is_format = re.match(r"format *\(", bare) and "=" not in bare
    if bare.endswith("/") or bare == "include":
        return statement  # No expression can stand in DATA, or for the name of a file.

    def cut(found: re.Match[str]) -> str:
        if len(found[0].encode(errors="replace")) <= longest:
            return found[0]
        kind, quote, parts = found[1] or "", found[2][0], [""]
        for character in re.findall(f"(?s){quote * 2}|.", found[2][1:-1]):
            if columns(parts[-1] + character) > _STRING_PART:
                parts.append("")
            parts[-1] += character
        quoted = [f"{kind}{quote}{part}{quote}" for part in parts]
        return ", ".join(quoted) if is_format else f"({'//'.join(quoted)})"

    return re.sub(rf"([\w$]+_)?({STRING})", cut, statement)


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while found := HOLLERITH.match(text, start) or _PIECE.match(text, start):
        end = found.end() + (int(found[1]) if found.re is HOLLERITH else 0)
        yield text[start:end]
        start = end


def _has_code(lead: str, is_fixed: bool) -> bool:
    """Whether it is more than a label, a sentinel and a continuation mark."""
    if is_fixed:
        return bool(lead.expandtabs(_MARGIN)[_MARGIN:].strip())
    return not re.fullmatch(r"\s*(?:\d+|!\$\w*)?[\s&]*", lead)


def _to_take(lead: str, pieces: Sequence[str], room: int) -> int:
    """How many go on the line. It breaks at a blank or comma if it can, within few parentheses."""
    ends: list[int] = []
    for piece in pieces:
        if (end := (ends[-1] if ends else columns(lead)) + columns(piece)) > room:
            break
        ends.append(end)
    if len(ends) in (0, len(pieces)):
        return len(ends)
    marks = (each.strip(" ,/") for each in pieces[: len(ends)])
    depths = list(accumulate((mark == "(") - (mark == ")") for mark in marks))
    shortest = columns(lead) + (room - columns(lead)) // 3

    def cost(count: int) -> tuple[bool, bool, int, int]:
        is_tight = not (pieces[count - 1].endswith(",") or pieces[count][0].isspace())
        return ends[count - 1] < shortest, is_tight, depths[count - 1], -count

    return min(range(1, len(ends) + 1), key=cost)
