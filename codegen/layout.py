"""New lines of Fortran, in the form, case and indentation of the lines around them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

from factran.codegen.source import FIXED_WIDTH, SourceFile

_FREE_WIDTH = 100
_DEEPEST = {True: 24, False: 48}
"""By whether the form is fixed, the indentation beyond which too little room would be left."""
_STRING = r"""'[^']*'|"[^"]*\""""
_PHRASE = re.compile(rf"(?:{_STRING}|[^ ])+ *")
_TOKEN = re.compile(
    rf"(?:{_STRING}|\.[a-zA-Z]+\.|[\w$.]+(?:(?<=[\d.][deDE])[-+]\d+)?|[*/=<>:]+|.) *"
)
_LABEL_FIELD = re.compile(r"[ 0-9]{0,5}\t|.{0,6}")


@dataclass(frozen=True, slots=True)
class Style:
    is_fixed: bool
    is_upper: bool = False
    indent: str = ""
    """In fixed form, what follows column 6."""

    @classmethod
    def at(cls, source: SourceFile, line: int) -> Self:
        """That of the statement that starts a line."""
        text = source.line(line)
        if source.is_fixed:
            text = _LABEL_FIELD.sub("", text, count=1)
        lead = text[: len(text) - len(text.lstrip(" \t0123456789"))]
        indent = re.sub("[0-9]", " ", lead)
        if source.is_fixed or len(indent.expandtabs()) > _DEEPEST[False]:
            indent = indent.expandtabs()[: _DEEPEST[source.is_fixed]]
        return cls(source.is_fixed, text[len(lead) :][:2].isupper(), indent)

    def deeper(self) -> Self:
        return replace(self, indent=f"{self.indent}  ")

    def statement(self, text: str, label: int | None = None) -> list[str]:
        if self.is_fixed:
            return self._wrapped(text, f"{label or '':>5} {self.indent}", f"     &{self.indent}  ")
        first = f"{label} ".ljust(len(self.indent)) if label else self.indent
        return self._wrapped(text, first, f"{self.indent}  & ")

    def comment(self, text: str) -> str:
        return f"!     {self.indent}{text}" if self.is_fixed else f"{self.indent}! {text}"

    def directive(self, text: str) -> list[str]:
        """An OpenMP directive. `text` is what follows the sentinel."""
        if self.is_fixed:
            return self._wrapped(text, "!$omp ", "!$omp& ")
        return self._wrapped(text, f"{self.indent}!$omp ", f"{self.indent}!$omp& ")

    def conditional(self, text: str) -> list[str]:
        """A statement that only a compiler with OpenMP turned on reads."""
        if self.is_fixed:
            return self._wrapped(text, f"!$    {self.indent}", f"!$   &{self.indent}  ")
        return self._wrapped(text, f"{self.indent}!$ ", f"{self.indent}!$ & ")

    def _wrapped(self, text: str, first: str, later: str) -> list[str]:
        width = FIXED_WIDTH if self.is_fixed else _FREE_WIDTH - len(" &")
        lines, is_fresh = [first], True
        for piece in _pieces(text, width - len(later.expandtabs())):
            if not is_fresh and _columns(lines[-1] + piece) > width:
                lines[-1] = lines[-1].rstrip() + ("" if self.is_fixed else " &")
                lines.append(later)
            if self.is_fixed and _columns(lines[-1] + piece) > width:
                lines[-1] = lines[-1][:6]
            lines[-1] += piece
            is_fresh = False
        return [self.cased(line.rstrip()) for line in lines]

    def cased(self, line: str) -> str:
        if not self.is_upper:
            return line
        return re.sub(rf"({_STRING})|[a-z]+", lambda found: found[1] or found[0].upper(), line)


def _columns(text: str) -> int:
    """Compilers count bytes."""
    return len(text.expandtabs().rstrip().encode())


def _pieces(text: str, room: int) -> Iterator[str]:
    """Lines break outside parentheses if they can, else at blanks, and else between tokens."""
    group: list[str] = []
    for phrase in _PHRASE.findall(text):
        group.append(phrase)
        whole = "".join(group)
        if _columns(whole) > room or whole.count("(") <= whole.count(")"):
            yield from [whole] if _columns(whole) <= room else _fitting(group, room)
            group = []
    yield from group


def _fitting(phrases: Iterable[str], room: int) -> Iterator[str]:
    for phrase in phrases:
        yield from [phrase] if _columns(phrase) <= room else _TOKEN.findall(phrase)
