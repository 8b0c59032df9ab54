"""The text of an `.expected` file: queries, each followed by its rows."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from factran.tables import cell_text

QUERY, OPTIONS = "?- ", "?analyze "

_NOT_A_ROW = re.compile(r"\?- |\?analyze |# |#$")


@dataclass
class Section:
    query: str
    """Empty for what stands before the first query."""
    lines: list[str] = field(default_factory=list)
    """Rows, comments and blank lines."""

    @property
    def rows(self) -> list[str]:
        return [line for line in self.lines if _is_row(line)]

    def with_rows(self, rows: Sequence[str]) -> "Section":
        """Comments stay, and so does a section whose rows differ only in their order."""
        if sorted(rows) == sorted(self.rows):
            return self
        start = next((n for n, line in enumerate(self.lines) if _is_row(line)), 0)
        rest = (line for line in self.lines[start:] if not _is_row(line))
        return Section(self.query, [*self.lines[:start], *rows, *rest])


def _is_row(line: str) -> bool:
    return bool(line.strip(" ")) and not _NOT_A_ROW.match(line)


def parse(text: str) -> list[Section]:
    sections = [Section("")]
    for line in text.split("\n")[:-1]:
        if line.startswith(QUERY):
            sections.append(Section(line.removeprefix(QUERY) or " "))
        else:
            sections[-1].lines.append(line)
    return sections


def lines_of(sections: Iterable[Section]) -> list[str]:
    return [line for s in sections for line in [QUERY + s.query] * bool(s.query) + s.lines]


def row_line(row: Sequence[object]) -> str:
    """A backslash in front keeps a row from looking like a query or a comment."""
    line = "\t".join(map(cell_text, row)) or "true"
    return line if _is_row(line) else f"\\{line}"
