"""A transformation that has been decided, and the ways to carry it out."""

import inspect
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from factran.api.flags import explaining_flags
from factran.api.results import Table
from factran.codegen import catalog, writing
from factran.codegen.diff import unified_diff
from factran.codegen.edits import Outcome, Remark, apply_edits
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.syntax import did_you_mean
from factran.store.errors import FactranError, Location
from factran.store.wording import counted, escaped


class Transformation:
    """Nothing is on disk until `write` or `write_in_place` is called."""

    def __init__(self, outcome: Outcome, sources: Sources, root: Path, database: Path) -> None:
        self.files: Mapping[str, bytes] = apply_edits(sources, outcome.edits)
        """The new content of each file that changes."""
        self.changed = _table(outcome.changed)
        """What is done, with the columns `file`, `line` and `message`."""
        self.declined = _table(outcome.declined)
        """What is left alone and why, with the same columns."""
        self.advice = tuple(outcome.advice)
        """What is needed to build and run the result."""
        self._sources, self._root, self._database = sources, root, database

    @property
    def diff(self) -> str:
        """A unified diff. A byte that is not UTF-8 is kept as by `surrogateescape`."""
        return unified_diff(self._sources, self.files).decode(errors="surrogateescape")

    @explaining_flags()
    def write(self, out: str | os.PathLike[str]) -> None:
        """Copy the whole tree to the folder `out`, with the changes."""
        writing.write_tree(self._root, self._sources, self.files, Path(out), [self._database])

    def write_in_place(self) -> None:
        """Change the files themselves. The database describes the old text until it is updated."""
        writing.write_in_place(self._root, self._sources, self.files, self._database)

    def __repr__(self) -> str:
        remarks = [tuple(row) for row in self.changed]
        remarks += [(*row[:2], f"declined: {row.message}") for row in self.declined]
        lines = [f"{Location(file, line)}: {text}" for file, line, text in sorted(remarks)]
        done = f"{counted(len(self.changed), 'change')} in {counted(len(self.files), 'file')}"
        count = f"{done if self.files else 'No changes'}, {len(self.declined)} declined."
        return "\n".join([*map(escaped, lines), count, *self.advice])


def _table(remarks: Iterable[Remark]) -> Table:
    rows = ((each.location.file, each.location.line, each.text) for each in sorted(set(remarks)))
    return Table(("file", "line", "message"), rows)


def tree_root(analyzed_in: str, database: Path) -> Path:
    """A tree that was moved or copied with its database must not lead back to the old one."""
    is_moved = database.resolve() == Path.cwd().resolve() / ".factran"
    return Path.cwd() if is_moved or not os.path.isdir(analyzed_in) else Path(analyzed_in)


def decide(
    name: str,
    evaluator: Evaluator,
    sources: Sources,
    only: Sequence[str],
    options: Mapping[str, object],
) -> Outcome:
    if name.replace("_", "-") not in catalog.NAMES:
        remedy = did_you_mean(name, catalog.NAMES, f"They are {', '.join(catalog.NAMES)}.")
        raise FactranError(f"there is no transformation `{name}`", remedy)
    transform = catalog.transformation(name)
    known = list(inspect.signature(transform).parameters)[3:]
    if unknown := sorted(options.keys() - known):
        remedy = did_you_mean(unknown[0], known, f"It takes {', '.join(['only', *known])}.")
        raise FactranError(f"`{name}` has no option `{unknown[0]}`", remedy)
    return transform(evaluator, sources, only, **options)
