"""The values of a rule's variables, and its terms and conditions computed as the engine does."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from factran.solvers.datalog.expressions import (
    condition,
    expression,
    range_values,
    single_precision,
)
from factran.solvers.datalog.scoping import is_generator
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.small_terms import NeedsSqlError, Row, check_of, value_of
from factran.solvers.datalog.syntax import (
    Constant,
    Constraint,
    Operation,
    Term,
    Variable,
    variables,
)
from factran.solvers.explain.stored import values_query


@dataclass(frozen=True)
class Bindings:
    slots: dict[str, int]
    """The position of each variable in a row."""
    rows: list[Row]

    @classmethod
    def of(cls, names: Iterable[str], rows: Iterable[Row]) -> "Bindings":
        return cls({name: slot for slot, name in enumerate(names)}, list(rows))

    def extended(self, names: Iterable[str], choices: Iterable[Iterable[Row]]) -> "Bindings":
        """Each row once for each of its choices of values for `names`."""
        pairs = zip(self.rows, choices, strict=True)
        return self.of([*self.slots, *names], (row + new for row, some in pairs for new in some))

    def kept(self, verdicts: Iterable[object]) -> "Bindings":
        pairs = zip(self.rows, verdicts, strict=True)
        return Bindings(self.slots, [row for row, passes in pairs if passes])

    def project(self, terms: Sequence[Term]) -> list[Row]:
        """The values of variables and constants. Anything else is None."""
        columns = [self._column(term) for term in terms]
        return list(zip(*columns, strict=True)) if columns else [()] * len(self.rows)

    def _column(self, term: Term) -> list[Any]:
        if isinstance(term, Variable) and (slot := self.slots.get(term.name)) is not None:
            return [row[slot] for row in self.rows]
        if not isinstance(term, Constant):
            return [None] * len(self.rows)
        value = single_precision(float(term.value)) if term.kind == "float" else term.value
        return [value] * len(self.rows)

    def values(self, term: Term, session: Session) -> list[Sequence[Any]]:
        """In each row, the term's values: none if it is undefined, and several for a `range`."""
        if isinstance(term, Variable | Constant):
            return list(self.project([term]))
        try:
            compute = value_of(term, self.slots)
            return [compute(row) if is_generator(term) else (compute(row),) for row in self.rows]
        except NeedsSqlError:
            return self._in_sql(term, session)

    def tests(self, constraint: Constraint, session: Session) -> list[bool]:
        try:
            return list(map(check_of(constraint, self.slots), self.rows))
        except NeedsSqlError:
            return [any(results) for results in self._in_sql(constraint, session)]

    def _in_sql(self, node: Term | Constraint, session: Session) -> list[Sequence[Any]]:
        used = variables([node])
        columns = {name: f"c{index}" for index, name in enumerate(used)}
        if isinstance(node, Constraint):
            sql = condition(node, columns)
        elif isinstance(node, Operation) and is_generator(node):
            sql = range_values(node, columns)
        else:
            sql = expression(node, columns)
        arguments = self.project(list(used.values()))
        results: dict[Row, list[Any]] = {each: [] for each in arguments}
        listed = list(results)
        source = values_query(listed, [each.kind for each in used.values()])
        for position, value in session.execute(f"SELECT n, {sql} FROM ({source})"):
            if value is not None:
                results[listed[position]].append(value)
        return [results[each] for each in arguments]


def in_order(row: Row) -> tuple[Any, ...]:
    """A sort key that puts `dgemm#9` before `dgemm#10`, and copes with None."""
    return tuple(
        (1, value.partition("#")[0], len(value), value)
        if isinstance(value, str)
        else (0, value or 0)
        for value in row
    )
