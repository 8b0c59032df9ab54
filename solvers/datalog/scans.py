"""Where an atom's rows come from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from factran.solvers.datalog.expressions import constant
from factran.solvers.datalog.syntax import Atom, Constant, Variable


class SqlTable(NamedTuple):
    name: str
    """Or a query in parentheses."""
    columns: Sequence[str] = ()
    """If they are not `c0`, `c1` and so on."""


@dataclass(frozen=True, eq=False)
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

    @cached_property
    def where(self) -> str:
        """The WHERE clause for the matching rows, if one is needed."""
        tests = [f"{left} = {right}" for left, right in (*self.constants.items(), *self.repeats)]
        return f" WHERE {' AND '.join(tests)}" if tests else ""

    @property
    def rows(self) -> str:
        """A FROM clause for the matching rows."""
        return f"FROM {self.table}{self.where}"

    @property
    def item(self) -> str:
        """The same for one side of a join."""
        return f"({self.rows})" if self.where else self.table


def scan(
    atom: Atom,
    table: SqlTable,
    state: Literal["complete", "new", "growing"] = "complete",
    tag: int | None = None,
) -> Scan:
    variables: dict[str, str] = {}
    constants = {} if tag is None else {"tag": str(tag)}
    repeats = []
    names = table.columns or (f"c{index}" for index in range(len(atom.arguments)))
    is_whole = True
    for column, term in zip(names, atom.arguments, strict=True):
        if isinstance(term, Constant):
            constants[column] = constant(term)
        elif not isinstance(term, Variable):
            is_whole = False
        elif variables.setdefault(term.name, column) != column:
            repeats.append((variables[term.name], column))
    return Scan(table.name, variables, constants, tuple(repeats), is_whole, state)
