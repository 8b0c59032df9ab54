"""Where an atom's rows come from, and how many there are.

DuckDB knows little about string keys, and nothing about a recursive table's size. So we order the
joins ourselves, from counts that we measure just before each stratum runs.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from factran.solvers.datalog.expressions import constant
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.syntax import Atom, Constant, Variable

_MANY_ROWS = 100_000


@dataclass(frozen=True)
class Scan:
    """An atom whose arguments are variables, constants and wildcards, as a table's columns."""

    table: str
    variables: dict[str, str]
    """The column of each variable."""
    constants: dict[str, str]
    """The SQL value that each of these columns must have."""
    repeats: tuple[tuple[str, str], ...]
    """Pairs of columns that hold one variable."""
    is_whole: bool
    """No column is a wildcard, so that the rows differ in their variables."""
    state: Literal["complete", "new", "growing"]
    """A relation of an earlier stratum, the last round's new rows, or all rows so far."""

    @property
    def rows(self) -> str:
        """A FROM clause for the matching rows."""
        tests = [f"{left} = {right}" for left, right in (*self.constants.items(), *self.repeats)]
        return f"FROM {self.table}" + (f" WHERE {' AND '.join(tests)}" if tests else "")


def scan(
    atom: Atom,
    table: str,
    columns: Iterable[str] | None = None,
    state: Literal["complete", "new", "growing"] = "complete",
    tag: int | None = None,
) -> Scan:
    variables: dict[str, str] = {}
    constants = {} if tag is None else {"tag": str(tag)}
    repeats = []
    names = columns or (f"c{index}" for index in range(len(atom.arguments)))
    is_whole = True
    for column, term in zip(names, atom.arguments, strict=True):
        if isinstance(term, Constant):
            constants[column] = constant(term)
        elif not isinstance(term, Variable):
            is_whole = False
        elif variables.setdefault(term.name, column) != column:
            repeats.append((variables[term.name], column))
    return Scan(table, variables, constants, tuple(repeats), is_whole, state)


@dataclass(frozen=True)
class Counts:
    """Measures complete relations, each thing once."""

    session: Session
    _known: dict[str, dict[str, int]] = field(default_factory=dict)
    _stored: set[str] = field(default_factory=set)

    def add_stored(self, table: str, size: int) -> None:
        """Reading a large table of the database takes too long, so DuckDB's estimates must do."""
        if size > _MANY_ROWS:
            self._stored.add(f"FROM {table}")
        self._known[f"FROM {table}"] = {"count(*)": size}

    def rows(self, source: Scan) -> int:
        return self._measure(source, ["count(*)"])[0]

    def of(self, source: Scan) -> tuple[float, dict[str, float]]:
        """The number of rows, and about how many values each variable takes."""
        is_stored = source.rows in self._stored
        measure = "stats({}).approx_unique" if is_stored else "approx_count_distinct({})"
        measures = map(measure.format, source.variables.values())
        rows, *values = self._measure(source, ["count(*)", *measures])
        return max(rows, 1), {
            name: max(min(count or rows, rows), 1)
            for name, count in zip(source.variables, values, strict=True)
        }

    def _measure(self, source: Scan, measures: list[str]) -> list[int]:
        known = self._known.setdefault(source.rows, {})
        if missing := [measure for measure in measures if measure not in known]:
            query = f"SELECT {', '.join(missing)} {source.rows} LIMIT 1"
            known.update(zip(missing, self.session.execute(query)[0], strict=True))
        return [known[measure] for measure in measures]
