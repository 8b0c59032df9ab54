"""New lines of Fortran, in the form, case and indentation of the lines around them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from factran.codegen.edits import DeclinedError
from factran.codegen.source import FIXED_WIDTH, SourceFile
from factran.codegen.tokens import STRING
from factran.codegen.wrapping import with_short_strings, wrapped

_FREE_WIDTH = 100
_MOST_LINES = 256
_DEEPEST = {True: 24, False: 48}
"""By whether the form is fixed, the indentation beyond which too little room would be left."""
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
        indent = _limited(re.sub("[0-9]", " ", lead), source.is_fixed)
        return cls(source.is_fixed, text[len(lead) :][:2].isupper(), indent)

    def deeper(self, blanks: int = 2) -> Self:
        return replace(self, indent=_limited(self.indent + " " * blanks, self.is_fixed))

    def statement(self, text: str, label: int = 0) -> list[str]:
        """Raises DeclinedError if no lines can hold it: too many, or a constant too long to cut."""
        text = with_short_strings(text, self.is_fixed)
        if self.is_fixed:
            lines = self._wrapped(text, f"{label or '':>5} {self.indent}", f"     &{self.indent}  ")
        else:
            first = f"{label} ".ljust(len(self.indent)) if label else self.indent
            lines = self._wrapped(text, first, f"{self.indent}  & ")
        if len(lines) > _MOST_LINES:
            raise DeclinedError("a statement would be longer than its source form allows")
        return lines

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
        width = FIXED_WIDTH if self.is_fixed else _FREE_WIDTH
        return [self.cased(line) for line in wrapped(first, text, later, self.is_fixed, width)]

    def cased(self, line: str) -> str:
        if not self.is_upper:
            return line
        return re.sub(rf"({STRING})|[a-z]+", lambda found: found[1] or found[0].upper(), line)


def laid_out(statements: Iterable[tuple[Style, str]], label: int = 0) -> list[str]:
    """The lines of several, of which the first gets the label."""
    lines: list[str] = []
    for style, text in statements:
        lines += style.statement(text, 0 if lines else label)
    return lines


def _limited(indent: str, is_fixed: bool) -> str:
    if is_fixed or len(indent.expandtabs()) > _DEEPEST[False]:
        return indent.expandtabs()[: _DEEPEST[is_fixed]]
    return indent
