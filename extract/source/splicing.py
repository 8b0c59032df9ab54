"""The preprocessor's first step: join lines at backslashes, and take C comments out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from factran.extract.source.files import File
from factran.extract.source.lines import COMMENT, Line, LineBuilder

STRING = r"""'(?:[^'\\]++|\\.?)*+'?|"(?:[^"\\]++|\\.?)*+"?"""
"""As traditional cpp sees one: a backslash escapes, and the end of the line closes it."""

_STRING_OR_COMMENT = re.compile(rf"{STRING}|/\*")
_FORTRAN_COMMENT = re.compile(r"\s*!|[*cC](?![\w(%]|\s*=)")


@dataclass(frozen=True, slots=True)
class Spliced:
    lines: tuple[Line, ...]
    swallowing: tuple[int, ...]
    """Fortran comments whose `/*` or final backslash takes code with it."""


def is_fortran_comment(text: str) -> bool:
    return bool(_FORTRAN_COMMENT.match(text))


@lru_cache(maxsize=64)
def splice(file: File) -> Spliced:
    physical = [Line(text, file.name, n) for n, text in enumerate(file.text.split("\n"), 1)]
    if "\\" not in file.text and "/*" not in file.text:
        return Spliced(tuple(physical), ())
    lines = tuple(_without_comments(list(_joined(physical))))
    ends = [*(line.number - 1 for line in lines[1:]), len(physical)]
    swallowing = tuple(
        line.number
        for line, end in zip(lines, ends, strict=True)
        if end > line.number
        and is_fortran_comment(line.text)
        and any(_is_code(each.text) for each in physical[line.number : end])
    )
    return Spliced(lines, swallowing)


def _is_code(text: str) -> bool:
    return bool(text.strip()) and not is_fortran_comment(text)


def _joined(lines: list[Line]) -> Iterator[Line]:
    builder = None
    for line in lines:
        text = line.text.rstrip(" \t")
        if text.endswith("\\"):
            builder = builder or LineBuilder(line)
            builder.copy(line, 0, len(text) - 1)
        elif builder:
            builder.copy(line)
            yield builder.build()
            builder = None
        else:
            yield line
    if builder:
        yield builder.build()


def _without_comments(lines: list[Line]) -> Iterator[Line]:
    # A `/*` that nothing closes, as in `! see src/*.f`, is left as text.
    last_closing = max(
        ((index, line.text.rfind("*/")) for index, line in enumerate(lines) if "*/" in line.text),
        default=(-1, 0),
    )
    index = 0
    while index < len(lines):
        line = lines[index]
        if "/*" in line.text:
            builder, at = LineBuilder(line), 0
            while (start := _opening(line.text, at)) >= 0 and (index, start + 2) <= last_closing:
                builder.copy(line, at, start)
                builder.insert(COMMENT, line.origin(start), expanded=False)
                at = start + 2
                while (closing := line.text.find("*/", at)) < 0:
                    index, at = index + 1, 0
                    line = lines[index]
                at = closing + 2
            builder.copy(line, at)
            line = builder.build()
        yield line
        index += 1


def _opening(text: str, start: int) -> int:
    found = _STRING_OR_COMMENT.finditer(text, start)
    return next((each.start() for each in found if each[0] == "/*"), -1)
