"""A stratum with few rows, evaluated in Python: DuckDB would take longer just to read its SQL.

A binding is a tuple that grows by a whole row at each join. The next atom is whichever matches
the fewest rows, so there is no plan to make. Past a budget of rows, the stratum is left to SQL.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from factran.solvers.datalog.scoping import inputs, is_generator
from factran.solvers.datalog.small_terms import NeedsSqlError, Row, check_of, value_of, wrapped
from factran.solvers.datalog.syntax import (
    Aggregate,
    Constant,
    Constraint,
    Literal,
    Rule,
    Term,
    Variable,
    Wildcard,
    variables,
)

_BUDGET = 60_000
"""The bindings that one stratum may make. About so many take as long as its SQL would."""
_STEP_COST = 20
"""What a step costs however few its bindings, so that long recursion also ends up in SQL."""
_SAMPLES = 4


def _getter(positions: Sequence[int]) -> Callable[[Row], Any]:
    return itemgetter(*positions) if positions else lambda row: ()


class IndexedRows:
    """Distinct rows, which may be added to, with the indexes that have been asked for."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self._indexes: dict[tuple[int, ...], tuple[dict[Any, list[Row]], int]] = {}

    def by(self, columns: tuple[int, ...]) -> Mapping[Any, list[Row]]:
        if not columns:
            return {(): self.rows} if self.rows else {}
        index, covered = self._indexes.get(columns) or ({}, 0)
        if covered < len(self.rows):
            key = _getter(columns)
            for row in self.rows[covered:]:
                index.setdefault(key(row), []).append(row)
            self._indexes[columns] = index, len(self.rows)
        return index


@dataclass(frozen=True, eq=False)
class _Lookup:
    """An atom, with a variable in place of each constant and expression."""

    relation: str
    columns: tuple[tuple[int, str], ...]
    negated: bool


@dataclass(frozen=True, eq=False)
class _Condition:
    constraint: Constraint
    reads: tuple[Set[str], Set[str]]
    """The variables that each side needs."""


class _Body:
    """A conjunction, of whose bindings the variables `results` are wanted."""

    def __init__(self, literals: Iterable[Literal], results: Iterable[str]) -> None:
        self.lookups: list[_Lookup] = []
        self.conditions: list[_Condition] = []
        self.constants: dict[str, object] = {}
        for literal in literals:
            if isinstance(literal, Constraint):
                self._add(literal)
                continue
            columns: dict[str, int] = {}
            for column, term in enumerate(literal.arguments):
                if not isinstance(term, Wildcard):
                    columns[self._name(term, columns.keys())] = column
            pairs = tuple((column, name) for name, column in columns.items())
            self.lookups.append(_Lookup(literal.relation, pairs, literal.negated))
        self.needed = set(results).union(*(s for each in self.conditions for s in each.reads))
        """The variables that matter outside the atom that binds them."""
        seen: set[str] = set()
        for lookup in self.lookups:
            for _, name in lookup.columns:
                (self.needed if name in seen else seen).add(name)

    def _add(self, constraint: Constraint) -> None:
        left, right = constraint.arguments
        self.conditions.append(_Condition(constraint, (inputs(left), inputs(right))))

    def _name(self, term: Term, taken: Set[str]) -> str:
        if isinstance(term, Variable) and term.name not in taken:
            return term.name
        name = f" {len(self.constants) + len(self.conditions)}"
        if isinstance(term, Constant):
            self.constants[name] = term.value
        else:
            self._add(Constraint(term.at, "=", (Variable(term.at, name, term.kind), term)))
        return name


class _Bindings:
    """The bindings of one body, as its literals are applied one by one."""

    def __init__(self, run: "_Run", body: _Body, names: Sequence[str], rows: Iterable[Row]) -> None:
        self._run, self._body = run, body
        self.slots = {name: slot for slot, name in enumerate((*names, *body.constants))}
        constants = tuple(body.constants.values())
        self.rows = [row + constants for row in rows]

    def complete(self, sources: dict[_Lookup, IndexedRows], *, counts_rows: bool = False) -> None:
        """Apply everything. `slots` is incomplete if no binding is left."""
        conditions = self._body.conditions
        while self.rows and (sources or conditions):
            self._run.spend(_STEP_COST)
            waiting = [each for each in conditions if not (self.rows and self._applied(each))]
            if len(waiting) < len(conditions):
                conditions = waiting
            elif lookup := self._next(sources):
                self._join(lookup, sources.pop(lookup), counts_rows)
            else:
                raise NeedsSqlError

    def _next(self, sources: Mapping[_Lookup, IndexedRows]) -> _Lookup | None:
        sample = self.rows[:: len(self.rows) // _SAMPLES + 1]
        best, fewest = None, 0
        for lookup, source in sources.items():
            if all(name in self.slots for _, name in lookup.columns):
                return lookup
            if not lookup.negated:
                index, key = self._probe(lookup, source)
                matches = sum([len(index.get(key(row), ())) for row in sample])
                if best is None or matches < fewest:
                    best, fewest = lookup, matches
        return best

    def _probe(
        self, lookup: _Lookup, source: IndexedRows
    ) -> tuple[Mapping[Any, list[Row]], Callable[[Row], Any]]:
        keys = {column: self.slots[name] for column, name in lookup.columns if name in self.slots}
        return source.by(tuple(keys)), _getter([*keys.values()])

    def _join(self, lookup: _Lookup, source: IndexedRows, counts_rows: bool) -> None:
        index, key = self._probe(lookup, source)
        fresh = {name: column for column, name in lookup.columns if name not in self.slots}
        if lookup.negated:
            self.rows = [row for row in self.rows if key(row) not in index]
        elif not counts_rows and self._body.needed.isdisjoint(fresh):
            self.rows = [row for row in self.rows if key(row) in index]
        else:
            found = [index.get(key(row), ()) for row in self.rows]
            self._run.spend(sum(map(len, found)))
            width = len(self.rows[0])
            self.slots |= {name: width + column for name, column in fresh.items()}
            pairs = zip(self.rows, found, strict=True)
            self.rows = [row + match for row, matches in pairs for match in matches]

    def _applied(self, condition: _Condition) -> bool:
        constraint, bound = condition.constraint, self.slots.keys()
        left, right = constraint.arguments
        has_left, has_right = (bound >= names for names in condition.reads)
        if is_generator(right):
            if not has_right:
                return False
            assert isinstance(left, Variable)
            self._choose(left.name, self._generated(right))
        elif has_left and has_right:
            self.rows = list(filter(check_of(constraint, self.slots), self.rows))
        else:
            target, source = (right, left) if has_left else (left, right)
            binds = constraint.operator == "=" and (has_left or has_right)
            if not (binds and isinstance(target, Variable)):
                return False
            value = value_of(source, self.slots)
            self._choose(target.name, [(value(row),) for row in self.rows])
        return True

    def _choose(self, name: str, choices: Sequence[Sequence[Any]]) -> None:
        """Let a variable take, in each binding, just these values."""
        pairs = zip(self.rows, choices, strict=True)
        if (slot := self.slots.get(name)) is not None:
            self.rows = [row for row, values in pairs if row[slot] in values]
            return
        self._run.spend(sum(map(len, choices)))
        self.slots[name] = len(self.rows[0])
        self.rows = [(*row, value) for row, values in pairs for value in values]

    def _generated(self, term: Term) -> Sequence[Sequence[Any]]:
        if not isinstance(term, Aggregate):
            return list(map(value_of(term, self.slots), self.rows))
        if term.kind not in ("symbol", "number") or term.function == "mean":
            raise NeedsSqlError
        keys = self.projected(term.injected)
        groups = self._groups(term, dict.fromkeys(keys))
        totals = {key: _total(term.function, values) for key, values in groups.items()}
        return [totals[key] for key in keys]

    def _groups(self, aggregate: Aggregate, keys: Iterable[Row]) -> dict[Row, list[Any]]:
        """The values of the target, for each value of the injected variables."""
        groups: dict[Row, list[Any]] = {key: [] for key in keys}
        results = [*aggregate.injected, *variables([aggregate.target] if aggregate.target else [])]
        if aggregate.distinct:
            named = variables(aggregate.body, aggregates=False)
            results += (name for name, variable in named.items() if variable.written)
        body = _Body(aggregate.body, results)
        inner = _Bindings(self._run, body, aggregate.injected, groups)
        inner.complete(self._run.sources(body), counts_rows=not aggregate.distinct)
        if inner.rows:
            slots = {name: slot for slot, name in enumerate(results)}
            value = value_of(aggregate.target, slots) if aggregate.target else lambda row: 1
            rows = inner.projected(results)
            for row in dict.fromkeys(rows) if aggregate.distinct else rows:
                groups[row[: len(aggregate.injected)]].append(value(row))
        return groups

    def projected(self, names: Sequence[str]) -> list[Row]:
        values = map(_getter([self.slots[name] for name in names]), self.rows)
        return [(value,) for value in values] if len(names) == 1 else list(values)

    def heads(self, terms: Sequence[Term]) -> list[Row]:
        if not self.rows:
            return []
        names = [term.name for term in terms if isinstance(term, Variable)]
        if len(names) == len(terms):
            return self.projected(names)
        columns = [map(value_of(term, self.slots), self.rows) for term in terms]
        return list(zip(*columns, strict=True))


def _total(function: str, values: list[Any]) -> Row:
    """An empty count or sum is 0. An empty min or max has no value."""
    if function in ("count", "sum"):
        return (wrapped(sum(values)),)
    return ((min if function == "min" else max)(values),) if values else ()


class _Run:
    def __init__(self, relations: Mapping[str, IndexedRows]) -> None:
        self._relations = relations
        self._left = _BUDGET

    def spend(self, bindings: int) -> None:
        self._left -= bindings
        if self._left < 0:
            raise NeedsSqlError

    def sources(self, body: _Body) -> dict[_Lookup, IndexedRows]:
        return {lookup: self._relations[lookup.relation] for lookup in body.lookups}

    def derive(self, rule: Rule, body: _Body, new: Mapping[_Lookup, IndexedRows]) -> list[Row]:
        bindings = _Bindings(self, body, (), [()])
        bindings.complete({**self.sources(body), **new})
        return bindings.heads(rule.head.arguments)


def evaluate_small(
    keys: Sequence[str], rules: Sequence[Rule], complete: Mapping[str, IndexedRows]
) -> dict[str, IndexedRows]:
    """The relations `keys` that these rules derive, semi-naively. May raise `NeedsSqlError`."""
    derived = {key: IndexedRows([]) for key in keys}
    known: dict[str, set[Row]] = {key: set() for key in keys}
    run = _Run({**complete, **derived})
    bodies = [(rule, _Body(rule.body, variables([rule.head]))) for rule in rules]
    found = [
        (rule.head.relation, run.derive(rule, body, {}))
        for rule, body in bodies
        if not any(lookup.relation in derived for lookup in body.lookups)
    ]
    while found:
        new: dict[str, IndexedRows] = {}
        for key, rows in found:
            if fresh := [row for row in dict.fromkeys(rows) if row not in known[key]]:
                known[key].update(fresh)
                derived[key].rows += fresh
                new.setdefault(key, IndexedRows([])).rows += fresh
        found = [
            (rule.head.relation, run.derive(rule, body, {lookup: new[lookup.relation]}))
            for rule, body in bodies
            for lookup in body.lookups
            if lookup.relation in new
        ]
    return derived
