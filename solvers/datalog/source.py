"""A rule file and everything that it includes, as one text with the origin of each line."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from factran.solvers.datalog.syntax import Line, Place
from factran.store.text import read_text

MAXIMUM_INCLUDE_DEPTH = 64

_STRING = r'"(?:\\.|[^"\\\n])*"'
_COMMENT = re.compile(rf"{_STRING}|//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_INCLUSION = re.compile(rf"{_STRING}|(?<!\w)\.(?:(?P<once>once)\b|include\s+(?P<file>{_STRING}))")
_USES_CPP = re.compile(r"^[ \t]*#|\b(__FILE__|__LINE__|RAM_DOMAIN_SIZE)\b", re.MULTILINE)

Code = list[tuple[str, Line]]
"""Lines as the parser will see them, each with the line that the user wrote."""


@dataclass(frozen=True)
class Source:
    text: str
    lines: tuple[Line, ...]

    @classmethod
    def of(cls, code: Code) -> "Source":
        return cls("".join(f"{text}\n" for text, _ in code), tuple(line for _, line in code))

    @property
    def code(self) -> Code:
        return list(zip(self.text.split("\n"), self.lines, strict=False))

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(len(text) + 1 for text in self.text.split("\n"))]

    def index(self, offset: int) -> int:
        return min(bisect_right(self._starts, offset), len(self.lines)) - 1

    def place(self, offset: int) -> Place:
        index = self.index(offset)
        return Place(self.lines[index], offset - self._starts[index] + 1)

    def documentation_above(self, offset: int) -> str:
        """The `///` comment that ends on the line before this one."""
        index = end = self.index(offset)
        while index and re.match(r"\s*///(?!/)", self.lines[index - 1].text):
            index -= 1
        return comment_text(line.text for line in self.lines[index:end])


def comment_text(lines: Iterable[str]) -> str:
    return "\n".join(re.sub(r"^//[/!]? ?", "", line.strip()) for line in lines).strip()


def without_comments(text: str, file: str) -> Code:
    """Blank each comment, so that what follows it keeps its line and column."""
    lines = [Line(file, number, line) for number, line in enumerate(text.split("\n"), 1)]

    def blank(found: re.Match[str]) -> str:
        if found[0].startswith('"'):
            return found[0]
        if found[0].startswith("/*") and not found[0][2:].endswith("*/"):
            place = Source(text, tuple(lines)).place(found.start())
            raise place.error("this comment never ends", "Close it with `*/`.")
        return re.sub(r"[^\n]", " ", found[0])

    return list(zip(_COMMENT.sub(blank, text).split("\n"), lines, strict=True))


def text_code(text: str, name: str) -> Code:
    """For text that comes from no file, and so may hold anything."""
    clean = text.replace("\r\n", "\n").replace("\0", " ").encode(errors="replace").decode()
    return without_comments(clean.removeprefix("\ufeff"), name)


def read_code(path: Path) -> Code:
    return without_comments(read_text(path, "rule file"), str(path))


def read_source(parts: Sequence[Path | Code], search: Sequence[Path] = ()) -> Source:
    """Join files and texts. An include is sought beside its includer, and then in `search`."""
    entered_once: set[Path] = set()
    code: Code = []

    def include(part: Path | Code, depth: int) -> None:
        own = read_code(part) if isinstance(part, Path) else part
        if isinstance(part, Path) and any(_USES_CPP.search(text) for text, _ in own):
            from factran.solvers.datalog.macros import preprocess

            own = preprocess(part, search)
        repeated = None
        for text, line in own:
            if line.file == repeated:
                continue
            repeated = None
            for found in _INCLUSION.finditer(text):
                if not found.lastgroup:
                    continue
                code.append((text[: found.start()], line))
                text = " " * found.end() + text[found.end() :]
                if found["file"]:
                    place = Place(line, found.start("file") + 1)
                    include(_find(found["file"][1:-1], place, search, depth), depth + 1)
                elif (resolved := Path(line.file).resolve()) in entered_once:
                    repeated = line.file
                    break
                else:
                    entered_once.add(resolved)
            else:
                code.append((text, line))

    for part in parts:
        include(part, 0)
    return Source.of(code)


def _find(name: str, place: Place, search: Sequence[Path], depth: int) -> Path:
    if depth >= MAXIMUM_INCLUDE_DEPTH:
        raise place.error(
            f"includes are nested more than {MAXIMUM_INCLUDE_DEPTH} deep",
            "If files include one another, start each with `.once`.",
        )
    for folder in (Path(place.line.file).parent, *search):
        if os.path.isfile(path := folder / name):
            tidy = Path(os.path.normpath(path))
            return tidy if tidy.resolve() == path.resolve() else path
    raise place.error(f"cannot find `{name}`", "Give its path relative to this file.")
