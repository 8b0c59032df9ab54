"""Statements and comments as lines of the caller's file, and the comments of the user's lines."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

from factran.codegen.edits import DeclinedError
from factran.codegen.layout import Style
from factran.codegen.source import FIXED_WIDTH, SourceFile
from factran.codegen.tokens import STRING

MARK = re.compile(r"\s*(end of )?inlined [\w$]+\s*")
"""The comments around a copy."""

_FREE_WIDTH = 100
_DEEPEST = {True: 24, False: 48}
_STRING_PART = 50
_LAST_COLUMN = {True: FIXED_WIDTH, False: 132}
_MOST_LINES = 256
_PIECE = re.compile(
    rf"""(?:[\w$]*(?:{STRING})\w?|\(/|/\)|\.[a-z]+\.(?:_[\w$]+)?|[*/=<>:]+
    |(?:[\w$]|\.(?![a-z]+\.)|(?<=[\d.][deq])[-+](?=\d))+|.)\ *""",
    re.IGNORECASE | re.VERBOSE,
)
_NOT_PLAIN = re.compile(r"(?:gcc|dir|dec)?\$.*|.*/\*.*|.*\\", re.IGNORECASE)
"""Comments that a compiler or cpp would read."""


@dataclass(frozen=True, slots=True)
class Line:
    """A statement, a comment, or both."""

    text: str = ""
    label: int = 0
    depth: int = 0
    """The blanks that it is indented by."""
    comment: str | None = None
    is_copy: bool = False
    """Whether it comes from the callee."""

    def deeper(self, blanks: int = 2) -> Self:
        return replace(self, depth=self.depth + blanks)


def written(line: Line, style: Style) -> list[str]:
    indent = (style.indent.expandtabs() + " " * line.depth)[: _DEEPEST[style.is_fixed]]
    if not line.text:
        letter = "C" if style.is_upper else "c"
        return [f"{letter if style.is_fixed else indent + '!'}{line.comment}".rstrip()]
    text = _with_short_strings(line.text, _LAST_COLUMN[style.is_fixed] - 10)
    if style.is_upper:
        text = re.sub(rf"({STRING})|[a-z]+", lambda found: found[1] or found[0].upper(), text)
    label = str(line.label or "")
    if style.is_fixed:
        lines = _wrapped(text, f"{label:>5} {indent}", f"     &{indent}  ", FIXED_WIDTH)
    else:
        first = f"{label} ".ljust(len(indent)) if label else indent
        *full, last = _wrapped(text, first, f"{indent}  & ", _FREE_WIDTH - len(" &"))
        lines = [*(f"{each} &" for each in full), last]
    if len(lines) > _MOST_LINES or max(map(_width, lines)) > _LAST_COLUMN[style.is_fixed]:
        raise DeclinedError("a statement would be longer than its source form allows")
    if line.comment is not None:
        lines[-1] += f"  !{line.comment}"
    return lines


def _with_short_strings(text: str, longest: int) -> str:
    """A string that is continued would depend on the length of lines, so a long one is cut."""
    is_format = re.match(r"(?i)format *\(", text) and "=" not in re.sub(STRING, "", text)

    def cut(found: re.Match[str]) -> str:
        if len(found[0].encode()) <= longest:
            return found[0]
        kind, quote, parts = found[1] or "", found[2][0], [""]
        for character in re.findall(f"(?s){quote * 2}|.", found[2][1:-1]):
            if len((parts[-1] + character).encode()) > _STRING_PART:
                parts.append("")
            parts[-1] += character
        if re.match(r"(?i)data\b[^=]*/", text):
            raise DeclinedError("a DATA statement has a string that is longer than a line")
        quoted = [f"{kind}{quote}{part}{quote}" for part in parts]
        return ", ".join(quoted) if is_format else f"({'//'.join(quoted)})"

    return re.sub(rf"([\w$]+_)?({STRING})", cut, text)


def _wrapped(text: str, first: str, later: str, width: int) -> list[str]:
    """Lines break after a blank or a comma if one is near their end."""
    lines: list[str] = []
    pieces: list[str] = []
    lead = first
    for piece in _PIECE.findall(text):
        while pieces and _width(lead, *pieces, piece) > width:
            ends = (n + 1 for n, each in enumerate(pieces) if each[-1] in " ,")
            good = [n for n in ends if _width(lead, *pieces[:n]) > width - 24]
            cut = good[-1] if good else len(pieces)
            lines.append("".join([lead, *pieces[:cut]]).rstrip())
            lead, pieces = later, pieces[cut:]
        if not pieces and _width(lead, piece) > width:
            lead = lead.rstrip().ljust(6)
        pieces.append(piece)
    return [*lines, "".join([lead, *pieces]).rstrip()]


def _width(*pieces: str) -> int:
    return len("".join(pieces).rstrip().encode(errors="replace"))


def comments(source: SourceFile, first: int, last: int) -> Iterator[tuple[str, bool]]:
    """What follows each comment mark in these lines, and whether it has its line to itself."""
    quote = ""
    for number in range(first, last + 1):
        line = source.line(number)
        is_marked = line.lstrip().startswith("!") and not (source.is_fixed and line[:6] == "     !")
        if is_marked or (source.is_fixed and line[:1] in (*"cCdD*",)):
            yield line.lstrip()[1:], True
            continue
        start = (6 if "\t" not in line[:6] else line.index("\t")) if source.is_fixed else 0
        for column, character in enumerate(line[start : source.last_column or None], start):
            if quote:
                quote = "" if character == quote else quote
            elif character in "'\"":
                quote = character
            elif character == "!":
                yield line[column + 1 :], False
                break


def portable(comment: str, source: SourceFile, target: SourceFile) -> bool:
    """Whether a comment means nothing more in another file."""
    is_read = _NOT_PLAIN.fullmatch(comment.rstrip()) or MARK.fullmatch(comment)
    return not is_read and same_bytes([comment], source, target)


def same_bytes(texts: Sequence[str], source: SourceFile, target: SourceFile) -> bool:
    return source.decoded.encoding == target.decoded.encoding or all(map(str.isascii, texts))


def format_text(text: str, is_fixed: bool) -> str:
    """A FORMAT statement, with strings for Hollerith constants, and no blank inside an item."""
    result, position = "format ", text.index("(")
    item = re.compile(rf"({STRING})|(?<!\d)(\d[\d ]*)[hH]|.", re.DOTALL)
    while found := item.match(text, position):
        position = found.end()
        if found[2]:
            length = int(found[2].replace(" ", ""))
            held = text[position : position + length].ljust(length).replace("'", "''")
            follows = text[position + length :].lstrip()[:1]
            before = "" if result.rstrip()[-1] in "(,/" else ","
            result += f"{before}'{held}'{'' if follows in ',/)' else ','}"
            position += length
        elif found[0] != " " or not is_fixed or result[-1] == ",":
            result += found[0]
    return result
