"""What `analyze` is asked for, and what it reports."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from factran.extract.source.records import ReadOptions
from factran.store.errors import Diagnostic, SourceError

STRICT_CODES = frozenset(["unparsed", "unreadable", "missing-end", "unmatched"])


@dataclass(frozen=True)
class Request:
    paths: Sequence[str]
    options: ReadOptions = field(default_factory=ReadOptions)
    excludes: Sequence[str] = ()
    compile_commands: Path | None = None
    models: Sequence[Path] = ()
    processes: int = 0
    """0 for one on each core."""
    strict: bool = False

    def refuse_unreadable(self, diagnostics: Sequence[Diagnostic]) -> None:
        if self.strict and (faults := [each for each in diagnostics if each.code in STRICT_CODES]):
            more = f" There are {len(faults) - 1} more." if len(faults) > 1 else ""
            remedy = f"The database is unchanged; without --strict this is a warning.{more}"
            raise SourceError(faults[0].message, remedy, faults[0].location)


@dataclass(frozen=True)
class Report:
    files: int
    read: int
    """The files that were new or had changed."""
    relinked: int
    """Other files whose facts were made again, since something that they use had changed."""
    procedures: int
    statements: int
    unparsed: int
    diagnostics: Sequence[Diagnostic]


class Progress(Protocol):
    def waiting(self) -> None:
        """Another command is writing the database."""

    def advance(self, stage: str, done: int, total: int) -> None: ...
