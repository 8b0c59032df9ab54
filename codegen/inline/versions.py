"""The sources after some rounds of changes, with where each of their lines came from."""

import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

from factran.codegen.edits import Edit, apply_edits, replace_lines
from factran.codegen.source import Sources
from factran.extract.analyze import STRICT_CODES, analyze_stored
from factran.extract.stored import stored_inputs
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.fact_schema import fact_schema
from factran.store.database import Database
from factran.store.errors import FactranError, Location


class Origin(NamedTuple):
    line: int
    how: Literal["kept", "rewritten", "copied"]
    """A `copied` line was brought to that one from another procedure."""


@dataclass(frozen=True, slots=True)
class Replacement:
    """`lines` take the place of those from `first` to `last`."""

    file: str
    first: int
    last: int
    lines: Sequence[str]
    origins: Sequence[Origin]
    """One for each line, in terms of the version that is changed."""


class Versions:
    """Each version is analyzed in a scratch database, which goes when `cleanup` does."""

    def __init__(self, evaluator: Evaluator, sources: Sources, cleanup: ExitStack) -> None:
        self.sources = sources
        self._original, self._first = sources, evaluator
        self._origins: dict[str, list[Origin]] = {}
        self._cleanup, self._open = cleanup, ExitStack()
        self._folder: Path | None = None

    def origin(self, file: str, line: int) -> Origin:
        return self._origins[file][line - 1] if file in self._origins else Origin(line, "kept")

    def advance(self, changes: Sequence[Replacement]) -> None:
        edits = [replace_lines(each.file, each.first, each.last, each.lines) for each in changes]
        changed = apply_edits(self.sources, edits)
        by_file: defaultdict[str, list[Replacement]] = defaultdict(list)
        for change in changes:
            by_file[change.file].append(change)
        self._origins |= {file: self._traced(file, each) for file, each in by_file.items()}
        new = {name: replace(self.sources[name], data=data) for name, data in changed.items()}
        self.sources = {**self.sources, **new}

    def _traced(self, file: str, changes: Sequence[Replacement]) -> list[Origin]:
        count = len(self.sources[file].lines)
        old = [self.origin(file, line) for line in range(1, count + 1)]
        new, done = [], 0
        for change in sorted(changes, key=lambda each: (each.first, each.last)):
            new += old[done : change.first - 1]
            for line, how in change.origins:
                earlier = old[line - 1]
                new.append(earlier if earlier.how == "copied" else Origin(earlier.line, how))
            done = change.last
        return new + old[done:]

    def analyzed(self) -> Evaluator:
        """For the latest version. The one before can no longer be used."""
        if self._folder is None:
            scratch = tempfile.TemporaryDirectory(prefix="factran-")
            self._folder = Path(self._cleanup.enter_context(scratch))
            self._cleanup.push(self._open)
            assert self._first.session.directory
            for path in self._first.session.directory.glob("facts.*"):
                if path.is_file():
                    shutil.copyfile(path, self._folder / path.name)
        self._open.close()
        with Database(self._folder) as database:
            stored = stored_inputs(database)
        texts = {name: source.data for name, source in self.sources.items()}
        report = analyze_stored(replace(stored, texts=texts), self._folder, fact_schema())
        known = {(row[0], row[3]) for row in self._first.table("diagnostic").rows}
        for each in report.diagnostics:
            file, line = each.location.file, each.location.line
            if each.code in STRICT_CODES and (file, each.code) not in known:
                raise FactranError(
                    f"the inlined text is not right ({each.message}), so nothing was changed",
                    "This is a fault in Factran. Leave this place out with --only.",
                    Location(file, self.origin(file, line).line if line else 0),
                )
        database = self._open.enter_context(Database(self._folder))
        return Evaluator(self._first.library, database)

    def edits(self) -> Iterator[Edit]:
        """From the original to the latest version."""
        for file, origins in self._origins.items():
            end = Origin(len(self._original[file].lines) + 1, "kept")
            done, lines = 0, []
            for number, origin in enumerate([*origins, end], 1):
                if origin.how != "kept":
                    lines.append(self.sources[file].line(number))
                    continue
                if lines or origin.line > done + 1:
                    yield replace_lines(file, done + 1, origin.line - 1, lines)
                done, lines = origin.line, []
