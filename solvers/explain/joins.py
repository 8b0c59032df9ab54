"""Solving a rule's body from given values of its head, a batch of them at a time."""

from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import count
from math import fsum
from typing import Any, Protocol

from factran.solvers.datalog.expressions import single_precision
from factran.solvers.datalog.program import Relation
from factran.solvers.datalog.scoping import inputs, is_generator
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.small_terms import Row, wrapped
from factran.solvers.datalog.syntax import (
    Aggregate,
    Atom,
    Constant,
    Constraint,
    Literal,
    Operation,
    Rule,
    Term,
    Variable,
    Wildcard,
    variables,
)
from factran.solvers.explain.bindings import Bindings
from factran.solvers.explain.stored import COMMON, spread

_FEW_BINDINGS, _MANY_BINDINGS = 4, 10_000
_TEST = 0.1
"""The cost of an atom that binds nothing."""


class Finder(Protocol):
    session: Session

    def relation(self, key: str) -> Relation: ...

    def find(
        self, key: str, columns: tuple[int, ...], keys: Collection[Row]
    ) -> dict[Row, list[Row]]: ...


@dataclass(frozen=True, eq=False)
class Plain:
    """A rule whose head has distinct variables, and whose atoms hold no operation."""

    rule: Rule
    head: tuple[Variable, ...]
    head_equations: tuple[Literal, ...]
    body: tuple[Literal, ...]

    @classmethod
    def of(cls, rule: Rule) -> "Plain":
        terms = rule.head.arguments
        head = tuple(Variable(t.at, f"#head{i}", t.kind) for i, t in enumerate(terms))
        pairs = zip(head, terms, strict=True)
        equations = tuple(Constraint(pair[0].at, "=", pair) for pair in pairs)
        return cls(rule, head, equations, tuple(_plain(rule.body, names_wildcards=False)))

    def start(self, columns: Sequence[int], keys: Iterable[Row]) -> Bindings:
        return Bindings.of((self.head[column].name for column in columns), keys)

    @property
    def literals(self) -> tuple[Literal, ...]:
        return self.head_equations + self.body


def _plain(body: Iterable[Literal], *, names_wildcards: bool) -> Iterator[Literal]:
    """A variable in place of each operation, and of each repetition within an atom."""
    serial = count()
    for literal in body:
        if isinstance(literal, Constraint):
            yield literal
            continue
        arguments: list[Term] = []
        for term in literal.arguments:
            is_repeated = isinstance(term, Variable) and term in arguments
            is_named = isinstance(term, Wildcard) and names_wildcards and not literal.negated
            if isinstance(term, Operation) or is_repeated or is_named:
                variable = Variable(term.at, f"#argument{next(serial)}", term.kind)
                if not is_named:
                    yield Constraint(term.at, "=", (variable, term))
                term = variable
            arguments.append(term)
        yield replace(literal, arguments=tuple(arguments))


def solve(literals: Sequence[Literal], start: Bindings, finder: Finder) -> Bindings:
    for _, bindings in stages(literals, start, finder, heeds_rows=True):
        start = bindings
    return start


def stages(
    literals: Sequence[Literal], bindings: Bindings, finder: Finder, *, heeds_rows: bool = False
) -> Iterator[tuple[Literal, Bindings]]:
    """Each literal as it is applied, with what is left, until nothing is.

    If it `heeds_rows`, an atom that would give very many waits for one that gives fewer.
    """
    pending = list(literals)
    while pending and bindings.rows:
        costs = [_cost(each, bindings.slots.keys(), finder) for each in pending]
        position = costs.index(min(costs))
        is_batch = heeds_rows and len(bindings.rows) > _FEW_BINDINGS and costs[position] > _TEST
        if is_batch and _joined_rows(pending[position], bindings, finder) > _MANY_BINDINGS:
            near = (n for n, cost in enumerate(costs) if cost < COMMON / 2)
            position = min(
                [position, *near], key=lambda n: _joined_rows(pending[n], bindings, finder)
            )
        literal = pending.pop(position)
        if isinstance(literal, Atom):
            bindings = _join(literal, bindings, finder)
        else:
            bindings = _constrain(literal, bindings, finder)
        yield literal, bindings


def _known_columns(atom: Atom, bound: Set[str]) -> tuple[int, ...]:
    return tuple(
        column
        for column, term in enumerate(atom.arguments)
        if isinstance(term, Constant) or (isinstance(term, Variable) and term.name in bound)
    )


def _joined_rows(literal: Literal, bindings: Bindings, finder: Finder) -> int:
    if not isinstance(literal, Atom) or literal.negated:
        return len(bindings.rows)
    keys, found = _partners(literal, bindings, finder)
    return sum(len(found[key]) for key in keys)


def _partners(
    atom: Atom, bindings: Bindings, finder: Finder
) -> tuple[list[Row], dict[Row, list[Row]]]:
    """Each binding's values for the atom's known columns, and the rows that have them."""
    known = _known_columns(atom, bindings.slots.keys())
    keys = bindings.project([atom.arguments[column] for column in known])
    return keys, finder.find(atom.relation, known, set(keys))


def _cost(literal: Literal, bound: Set[str], finder: Finder) -> float:
    """It does not depend on the data, so that a failure is always reported at the same place."""
    if isinstance(literal, Constraint):
        if _definition(literal, bound):
            return COMMON / 2 if is_generator(literal.arguments[1]) else 0
        needed = {name for term in literal.arguments for name in inputs(term)}
        return 0 if needed <= bound else float("inf")
    is_test = variables([literal]).keys() <= bound
    if literal.negated:
        return COMMON * 3 if is_test else float("inf")
    relation, known = finder.relation(literal.relation), _known_columns(literal, bound)
    if is_test or not known:
        return _TEST if is_test else COMMON * 2
    return min(spread(relation, column) for column in known) / len(known)


def _definition(constraint: Constraint, bound: Set[str]) -> tuple[Variable, Term] | None:
    """The variable to which an equation gives a value now, and that value."""
    if constraint.operator != "=":
        return None
    for left, right in (constraint.arguments, constraint.arguments[::-1]):
        if not inputs(right) <= bound:
            continue
        if isinstance(left, Variable) and left.name not in bound:
            return left, right
        # To find `n(x)` from `n(x + 1)` by trying every `x` would take quadratic time.
        if isinstance(left, Operation) and left.operator in ("+", "-") and left.kind == "number":
            unknown, known = left.arguments
            if (
                isinstance(unknown, Variable)
                and unknown.name not in bound
                and inputs(known) <= bound
            ):
                inverse = "-" if left.operator == "+" else "+"
                return unknown, replace(left, operator=inverse, arguments=(right, known))
    return None


def _join(atom: Atom, bindings: Bindings, finder: Finder) -> Bindings:
    keys, found = _partners(atom, bindings, finder)
    fresh = {
        term.name: column
        for column, term in enumerate(atom.arguments)
        if isinstance(term, Variable) and term.name not in bindings.slots
    }
    if not fresh:
        return bindings.kept(bool(found[key]) != atom.negated for key in keys)
    choices = {
        key: {tuple([row[column] for column in fresh.values()]) for row in rows}
        for key, rows in found.items()
    }
    return bindings.extended(fresh, map(choices.__getitem__, keys))


def _constrain(constraint: Constraint, bindings: Bindings, finder: Finder) -> Bindings:
    definition = _definition(constraint, bindings.slots.keys())
    target, term = definition or constraint.arguments
    if not definition and not is_generator(term):
        return bindings.kept(bindings.tests(constraint, finder.session))
    assert isinstance(target, Variable)
    values = values_of(term, bindings, finder)
    if definition:
        return bindings.extended([target.name], ([(value,) for value in some] for some in values))
    pairs = zip(bindings.project([target]), values, strict=True)
    return bindings.kept(value in some for (value,), some in pairs)


def values_of(term: Term, bindings: Bindings, finder: Finder) -> list[Sequence[Any]]:
    if not isinstance(term, Aggregate):
        return bindings.values(term, finder.session)
    inner = members(term, bindings, finder)[1]
    width = len(term.injected)
    named = [name for name, each in variables(term.body, aggregates=False).items() if each.written]
    counted = named if term.distinct else inner.slots
    told_apart = [Variable(term.at, name) for name in (*term.injected, *counted)]
    groups: dict[Row, list[Any]] = {key: [] for key in _injected(term, bindings)}
    for row in set(inner.project([*told_apart, term.target or Constant(term.at, 1, "number")])):
        groups[row[:width]].append(row[-1])
    totals = {key: _total(term, values) for key, values in groups.items()}
    return [totals[key] for key in _injected(term, bindings)]


def _injected(aggregate: Aggregate, bindings: Bindings) -> list[Row]:
    return bindings.project([Variable(aggregate.at, name) for name in aggregate.injected])


def members(
    aggregate: Aggregate, bindings: Bindings, finder: Finder
) -> tuple[Sequence[Literal], Bindings]:
    """An aggregate's body, and all the ways in which it holds."""
    body = list(_plain(aggregate.body, names_wildcards=not aggregate.distinct))
    start = Bindings.of(aggregate.injected, set(_injected(aggregate, bindings)))
    return body, solve(body, start, finder)


def _total(aggregate: Aggregate, values: list[Any]) -> Row:
    """An empty count or sum is 0. An empty min, max or mean has no value."""
    if not values and aggregate.function not in ("count", "sum"):
        return ()
    if aggregate.function in ("min", "max"):
        return (min(values) if aggregate.function == "min" else max(values),)
    if aggregate.kind == "float":
        return (
            single_precision(fsum(values) / (len(values) if aggregate.function == "mean" else 1)),
        )
    return (wrapped(sum(values)) if aggregate.kind == "number" else sum(values) % 2**32,)
