"""Statements and comments as lines of the caller's file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from factran.codegen.layout import Style
from factran.codegen.source import SourceFile
from factran.codegen.tokens import STRING

MARK = re.compile(r"\s*(end of )?inlined [\w$]+\s*")
"""The comments around a copy."""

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
    style = style.deeper(line.depth)
    if not line.text:
        letter = "C" if style.is_upper else "c"
        return [f"{letter if style.is_fixed else style.indent + '!'}{line.comment}".rstrip()]
    lines = style.statement(line.text, line.label)
    if line.comment is not None:
        lines[-1] += f"  !{line.comment}"
    return lines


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
