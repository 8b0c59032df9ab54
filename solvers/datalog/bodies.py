"""One rule as one SELECT: choosing the order of its atoms, and placing everything else."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import count

from factran.solvers.datalog.counts import Counts
from factran.solvers.datalog.expressions import (
    SQL_TYPES,
    condition,
    expression,
    may_be_undefined,
    range_holds,
    range_values,
    wrapped,
)
from factran.solvers.datalog.flows import COLUMNS, Flow, Size, joined_size
from factran.solvers.datalog.scans import Scan, SqlTable, scan
from factran.solvers.datalog.scoping import bound_variables, inputs, is_generator
from factran.solvers.datalog.syntax import (
    Aggregate,
    Atom,
    Constant,
    Constraint,
    Literal,
    Operation,
    Rewrite,
    Rule,
    Term,
    Variable,
    atoms,
    variables,
)

_STARTS_TRIED = 6
_WORTH_DISTINCT = 3
"""Dropping duplicates pays when it leaves no more than one row in this many."""
_DWARFING, _SLOW_TO_HASH = 20, 20_000
_GUESSED_ROWS = 1000
"""The size of what cannot be measured: a round's new rows, or a `range`."""


@dataclass(frozen=True)
class _Absence:
    scan: Scan


_Step = Scan | _Absence | Constraint


@dataclass(frozen=True)
class _Goal:
    results: Set[str]
    keeps_duplicates: bool = False


def simplified(rule: Rule) -> Rule:
    """Write constants in place of the variables that equal them, where scans can use them."""
    injected = {
        name
        for literal in rule.body
        for term in literal.arguments
        if is_generator(term)
        for name in (*inputs(term), *variables(literal.arguments[:1]))
    }
    values: dict[str, Term] = {}
    for literal in rule.body:
        if isinstance(literal, Constraint) and literal.operator == "=":
            for left, right in (literal.arguments, literal.arguments[::-1]):
                if isinstance(left, Variable) and isinstance(right, Constant):
                    values.setdefault(left.name, right)
    values = {name: value for name, value in values.items() if name not in injected}
    if not values:
        return rule
    rewrite = Rewrite(lambda _, t: values.get(t.name, t) if isinstance(t, Variable) else t)
    return rewrite.rule(rule)


class Planner:
    """Plans one rule. `recursive` gives the scan of each atom that reads the rule's own stratum."""

    def __init__(
        self,
        tables: Mapping[str, SqlTable],
        counts: Counts,
        recursive: Callable[[int, Atom], Scan | None] = lambda position, atom: None,
    ) -> None:
        self._tables = tables
        self._counts = counts
        self._recursive = recursive
        self._serial = count()
        self._in_recursion = False
        self._joins = 0
        self._sizes: dict[Scan, Size] = {}

    def select(self, rule: Rule, undefined: str) -> tuple[list[str], str]:
        """The head's values, and the query that they read. `undefined` raises the error."""
        steps = list(self._steps(rule.body, self._recursive))
        new = [step for step in steps if isinstance(step, Scan) and step.state == "new"]
        self._in_recursion = bool(new)
        self._joins = sum(not atom.negated for atom in atoms(rule.body)) - 1
        goal = _Goal(variables([rule.head]).keys())
        flow = self._complete(Flow(), steps, goal, new[0]) if new else self._best(steps, goal)
        values = []
        for term in rule.head.arguments:
            value = expression(term, COLUMNS)
            if may_be_undefined(term) or flow.partial & inputs(term):
                value = f"coalesce({value}, {undefined})"
            values.append(value)
        return values, flow.sql

    def _steps(
        self, body: Sequence[Literal], recursive: Callable[[int, Atom], Scan | None]
    ) -> Iterator[_Step]:
        for position, literal in enumerate(body):
            if isinstance(literal, Constraint):
                yield literal
                continue
            arguments = []
            for term in literal.arguments:
                if isinstance(term, Operation):
                    variable = Variable(term.at, f"#argument{next(self._serial)}", term.kind)
                    yield Constraint(term.at, "=", (variable, term))
                    term = variable
                arguments.append(term)
            atom = replace(literal, arguments=tuple(arguments))
            source = recursive(position, atom) or scan(atom, self._tables[atom.relation])
            yield _Absence(source) if atom.negated else source

    def _best(self, steps: list[_Step], goal: _Goal) -> Flow:
        """The cheapest of the greedy orders that start from the smallest atoms."""
        scans = [step for step in steps if isinstance(step, Scan)]
        starts = sorted(scans, key=lambda source: self._size(source).rows)[:_STARTS_TRIED]
        best = self._complete(Flow(), steps, goal, next(iter(starts), None))
        for start in starts[1:]:
            others = [step for step in steps if step is not start]
            if self._projected(start, Flow(), _live(others, goal)).rows < best.cost:
                flow = self._complete(Flow(), steps, goal, start)
                best = flow if flow.cost < best.cost else best
        return best

    def _complete(self, flow: Flow, steps: list[_Step], goal: _Goal, first: Scan | None) -> Flow:
        pending = list(steps)
        while pending:
            step = first or self._next(flow, pending, goal)
            first = None
            pending = [other for other in pending if other is not step]
            if isinstance(step, Scan):
                flow, pending = self._join(flow, step, pending, goal)
            elif isinstance(step, _Absence):
                flow = flow.defined(step.scan.variables)
                if not self._counts.is_empty(step.scan):
                    flow = flow.without(step.scan, is_large=self._dwarfs(step.scan, flow))
            else:
                flow = self._constrain(flow, step)
        return flow

    def _next(self, flow: Flow, pending: list[_Step], goal: _Goal) -> _Step:
        """Whatever adds no rows, then the best connected atom; a cross product only at need."""
        ready = [step for step in pending if _is_ready(step, flow.bound)]
        for step in ready:
            if not (isinstance(step, Constraint) and _enumerates(step, flow.bound)):
                return step

        def rank(source: Scan) -> tuple[bool, float]:
            others = [step for step in pending if step is not source]
            size = self._projected(source, flow, _live(others, goal))
            tests = _tests(source, flow, others)
            apart = bool(size.values) and flow.bound.isdisjoint(size.values)
            apart &= all(test.operator != "=" for test in tests)
            return apart, joined_size(flow.size, size, tests).rows

        scans = [(rank(step), step) for step in pending if isinstance(step, Scan)]
        if not scans:
            return ready[0]
        (apart, _), best = min(scans, key=lambda pair: pair[0])
        return ready[0] if apart and ready else best

    def _size(self, source: Scan) -> Size:
        if source.state == "complete" and self._joins > 0:
            if source not in self._sizes:
                measure = self._counts.with_skews if self._joins > 1 else self._counts.of
                self._sizes[source] = measure(source)
            return self._sizes[source]
        width = len(source.variables)
        rows = _GUESSED_ROWS * (10.0 ** (width - 1) if source.state == "growing" else 1)
        return Size(rows, dict.fromkeys(source.variables, _GUESSED_ROWS))

    def _dwarfs(self, source: Scan, flow: Flow) -> bool:
        if self._in_recursion or self._joins < 1:
            return False
        return self._counts.rows(source) > max(_DWARFING * flow.size.rows, _SLOW_TO_HASH)

    def _projected(self, source: Scan, flow: Flow, live: Set[str]) -> Size:
        size = self._size(source)
        return size.projected(name for name in size.values if name in live or name in flow.bound)

    def _join(
        self, flow: Flow, source: Scan, pending: list[_Step], goal: _Goal
    ) -> tuple[Flow, list[_Step]]:
        size = self._projected(source, flow, _live(pending, goal))
        has_duplicates = not source.is_whole or len(size.values) < len(source.variables)
        thins = has_duplicates and source.state == "complete" and not goal.keeps_duplicates
        if thins and flow.bound >= size.values.keys():
            return flow.within(source, size, is_large=self._dwarfs(source, flow)), pending
        tests = _tests(source, flow, pending)
        pending = [step for step in pending if all(step is not test for test in tests)]
        flow = flow.join(
            source,
            size,
            tests,
            distinct=thins and size.rows * _WORTH_DISTINCT <= self._size(source).rows,
            may_swap=not self._in_recursion,
        )
        live = _live(pending, goal) & flow.bound
        if (
            any(isinstance(step, Scan) for step in pending)
            and not (self._in_recursion or goal.keeps_duplicates)
            and flow.size.combinations(live) * _WORTH_DISTINCT <= flow.size.rows
        ):
            flow = flow.distinct(live)
        return flow, pending

    def _constrain(self, flow: Flow, constraint: Constraint) -> Flow:
        target, value = constraint.arguments
        if not isinstance(target, Variable) or (
            target.name in flow.bound and not is_generator(value)
        ):
            target, value = value, target
        binds = isinstance(target, Variable) and target.name not in flow.bound
        if not (binds or is_generator(value)) or not isinstance(target, Variable):
            return flow.where(condition(constraint, COLUMNS))
        if isinstance(value, Aggregate):
            return self._aggregate(flow, target.name, value)
        if isinstance(value, Operation) and is_generator(value):
            if not binds:
                return flow.where(range_holds(COLUMNS[target.name], value, COLUMNS))
            flow = flow.bind(
                target.name, range_values(value, COLUMNS), _GUESSED_ROWS, partial=False
            )
            return replace(flow, size=replace(flow.size, rows=flow.size.rows * _GUESSED_ROWS))
        partial = may_be_undefined(value) or bool(flow.partial & inputs(value))
        values = flow.size.combinations(inputs(value))
        return flow.bind(target.name, expression(value, COLUMNS), values, partial=partial)

    def _aggregate(self, flow: Flow, result: str, aggregate: Aggregate) -> Flow:
        """Group the inner body by the injected variables, and look each binding's group up."""
        flow = flow.defined(aggregate.injected)
        # The groups may read the bindings too. Writing those twice doubles the SQL each time.
        name, outer = f"outer{next(self._serial)}_", flow.sql
        named = flow if self._in_recursion else replace(flow, sql=f"FROM {name}")
        inner = self._groups(named, aggregate)
        flow, start = (named, f"WITH {name} AS ({outer}) ") if name in inner.sql else (flow, "")
        function, keys = aggregate.function, [COLUMNS[name] for name in aggregate.injected]
        target = expression(aggregate.target, COLUMNS) if aggregate.target else "*"
        total = f"{'avg' if function == 'mean' else function}({target})"
        if function in ("count", "sum"):
            total = wrapped(total, aggregate.kind)
        partial = bool(aggregate.target and inner.partial & inputs(aggregate.target))
        if partial:
            total = f"CASE WHEN count({target}) = count(*) THEN {total} END"
        groups = (
            f"SELECT {', '.join([*keys, total])} AS total, true AS found FROM ({inner.sql}) "
            f"{'GROUP BY ' + ', '.join(keys) if keys else ''} HAVING count(*) > 0"
        )
        # An empty count or sum is 0. An empty min, max or mean has no value, and the body fails.
        join = "LEFT JOIN" if function in ("count", "sum") else "JOIN"
        on = " AND ".join(f"l.{key} = r.{key}" for key in keys) or "true"
        value = f"(CASE WHEN r.found THEN r.total ELSE 0 END)::{SQL_TYPES[aggregate.kind]}"
        origin = f"FROM ({flow.sql}) l {join} ({groups}) r ON {on}"
        flow = replace(flow, cost=flow.cost + inner.cost)
        if result in flow.bound:
            test = f"l.{COLUMNS[result]} = {value}"
            return replace(flow, sql=f"{start}SELECT l.* {origin} WHERE {test}")
        flow = flow.bind(result, value, flow.size.combinations(aggregate.injected), partial=partial)
        return replace(flow, sql=f"{start}SELECT l.*, {value} AS {COLUMNS[result]} {origin}")

    def _groups(self, flow: Flow, aggregate: Aggregate) -> Flow:
        """The inner body's bindings: for all keys at once, or for those that `flow` has."""
        counts_rows = aggregate.function not in ("min", "max")
        results = {*aggregate.injected, *variables([aggregate.target] if aggregate.target else [])}
        if counts_rows and aggregate.distinct:
            named = variables(aggregate.body, aggregates=False)
            results |= {name for name, variable in named.items() if variable.written}
        goal = _Goal(results, keeps_duplicates=counts_rows and not aggregate.distinct)
        steps = list(self._steps(aggregate.body, lambda position, atom: None))
        choices = []
        if bound_variables(aggregate.body) >= set(aggregate.injected):
            choices.append(self._best(steps, goal))
        if not choices or (aggregate.injected and not self._in_recursion):
            keys = flow.distinct(aggregate.injected)
            choices.append(self._complete(keys, steps, goal, None))
        inner = min(choices, key=lambda choice: choice.cost)
        return inner.distinct(results) if counts_rows and aggregate.distinct else inner


def _mentions(step: _Step) -> Set[str]:
    if isinstance(step, Constraint):
        return {name for term in step.arguments for name in inputs(term)}
    return (step if isinstance(step, Scan) else step.scan).variables.keys()


def _live(pending: Sequence[_Step], goal: _Goal) -> set[str]:
    return {*goal.results, *(name for step in pending for name in _mentions(step))}


def _is_ready(step: _Step, bound: Set[str]) -> bool:
    if isinstance(step, Scan):
        return False
    if isinstance(step, Constraint) and step.operator == "=":
        sides = (step.arguments, step.arguments[::-1])
        if any(isinstance(left, Variable) and inputs(right) <= bound for left, right in sides):
            return True
    return _mentions(step) <= bound


def _enumerates(constraint: Constraint, bound: Set[str]) -> bool:
    target, value = constraint.arguments
    return isinstance(value, Operation) and is_generator(value) and not inputs(target) <= bound


def _tests(source: Scan, flow: Flow, pending: Sequence[_Step]) -> list[Constraint]:
    """The plain constraints that joining this atom makes decidable."""
    bound = {*flow.bound, *source.variables}
    return [
        step
        for step in pending
        if isinstance(step, Constraint)
        and not is_generator(step.arguments[1])
        and _mentions(step) <= bound
    ]
