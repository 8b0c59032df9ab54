"""Places in users' files, and the errors and warnings that point at them."""

from dataclasses import dataclass
from typing import Literal

from factran.store.wording import escaped


@dataclass(frozen=True, order=True, slots=True)
class Location:
    """A place in a file. Lines and columns count from 1; 0 means "not known"."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        parts = (escaped(self.file), self.line, self.column)
        return ":".join(str(part) for part in parts if part)


@dataclass(frozen=True, order=True, slots=True)
class Diagnostic:
    """Something in the sources that the user should know, and that did not stop the run."""

    location: Location
    severity: Literal["warning", "note"]
    code: str
    message: str
    """The cause, and then the remedy."""

    def __str__(self) -> str:
        return f"{self.location}: {self.severity}: {escaped(self.message)} [{self.code}]"


class FactranError(Exception):
    """Bad usage or input. A command prints it and exits with status 2.

    `excerpt` is the text of the line at `location`, shown with a caret under the column.
    """

    def __init__(
        self, cause: str, remedy: str = "", location: Location | None = None, excerpt: str = ""
    ) -> None:
        super().__init__(cause, remedy, location, excerpt)
        self.cause = cause
        self.remedy = remedy
        self.location = location
        self.excerpt = excerpt

    def __str__(self) -> str:
        place = f"{self.location}: " if self.location else ""
        lines = [f"{place}error: {self.cause}"]
        if self.excerpt:
            lines.append(f"    {escaped(self.excerpt.expandtabs(4))}")
            if self.location and self.location.column:
                before = escaped(self.excerpt[: self.location.column - 1].expandtabs(4))
                lines.append(f"    {' ' * len(before)}^")
        if self.remedy:
            lines.append(f"  {self.remedy}")
        return "\n".join(escaped(part.expandtabs(4)) for line in lines for part in line.split("\n"))


class SourceError(FactranError):
    """The Fortran sources, or the options that say how to read them, cannot be used."""


class RuleError(FactranError):
    """A rule file or query has a mistake, or cannot be evaluated."""


class DatabaseError(FactranError):
    """The database is missing, damaged or cannot be written."""
