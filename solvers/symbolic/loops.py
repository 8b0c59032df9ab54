"""Solves a loop's recurrences: the paper's Iters and Loop."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial

from factran.solvers.algebra import logic
from factran.solvers.algebra.integers import quotient, trip_count
from factran.solvers.algebra.ranges import Knowledge
from factran.solvers.algebra.rewrite import Substitution, replacing
from factran.solvers.algebra.values import ONE, ZERO, Value, atoms, leaf, powers, total
from factran.solvers.model.records import Edge, Node
from factran.solvers.model.regions import Outcome, Region
from factran.solvers.symbolic.evaluate import Evaluator
from factran.solvers.symbolic.state import (
    CONTENT,
    LARGEST_VALUE,
    Key,
    State,
    Symbol,
    opaque,
    start,
    varies_in,
)
from factran.solvers.symbolic.transfer import alternatives


@dataclass(frozen=True, slots=True)
class Control:
    """`variable = lower, upper, step`."""

    key: Key
    lower: Value
    upper: Value
    step: Value

    def contains(self, value: Value) -> Value:
        """Whether the variable takes `value`."""
        lower, upper, step = self.lower, self.upper, self.step
        up = logic.conjunction([logic.at_most(lower, value), logic.at_most(value, upper)])
        down = logic.conjunction([logic.at_most(upper, value), logic.at_most(value, lower)])
        return logic.choice(logic.nonnegative(step), up, down)


@dataclass(slots=True)
class Iterations:
    """What is known of any one iteration of a loop, in the terms of the code around it."""

    index: Value
    """The DO variable if its step is 1 or -1, and else the number of iterations before this one."""
    count: Value
    """The number of iterations before this one."""
    controls: list[Control]
    """Empty unless it is a counted loop. Only DO CONCURRENT has several."""
    trips: Value | None
    facts: list[Value]
    before: State
    at_start: dict[Key, Value] = field(default_factory=dict)
    """The value of each key that the loop changes, as the iteration starts."""
    orders: dict[Key, int] = field(default_factory=dict)
    """For each induction variable, the degree of its closed form."""
    recurrences: dict[Value, tuple[Value, Value]] = field(default_factory=dict)
    """For each integer symbol in `at_start`, its first value and its next."""
    again: tuple[Value, ...] = ()
    """What holds if another iteration follows."""
    outward: Substitution = field(init=False)
    """Rewrites a value that is relative to the start of the iteration."""

    @property
    def last_count(self) -> Value:
        """The `count` of the last iteration of a counted loop, if it has one."""
        control = self.controls[0]
        return quotient(control.upper - control.lower, control.step)

    def numbered(self, count: Value) -> Substitution:
        """Sets the iteration to the one that has `count` before it."""
        if self.index is self.count:
            return replacing({self.index: count})
        control = self.controls[0]
        return replacing({self.index: control.lower + count * control.step})


def controls_among(operands: tuple[Node, ...], evaluator: Evaluator) -> Iterator[Control]:
    """The limits of a DO, FORALL or implied DO, with symbols for those that are not known."""
    groups: list[dict[str, Node]] = [{}]
    for x in operands:
        if x.role in groups[-1] and x.role in ("variable", "lower"):
            groups.append({})
        groups[-1][x.role] = x
    for group in groups:
        variable = group.get("variable")
        if variable and variable.access and variable.type == "integer":
            declared = variable.access.variable
            key = Key(CONTENT, declared.id if declared.view else declared.locations[0])
            region, at = evaluator.state.region, evaluator.statement
            limits = [
                evaluator.integer(x) or opaque(region, at, None, "integer", x) if x else ONE
                for x in map(group.get, ("lower", "upper", "step"))
            ]
            yield Control(key, *limits)


class Closure:
    def __init__(
        self, loop: Region, before: State, iteration: Outcome[State], controls: list[Control]
    ) -> None:
        self.loop = loop
        self.before = before
        self.back = iteration.back or State(loop)
        self.exits = iteration.exits
        self.iterations = _iterations(loop, before, controls)
        self._changed = {
            key: value
            for key, value in self.back.changes.items()
            if value is not start(loop, key, value.sort) or self._lies_in_changed(key)
        }
        self._knowledge = Knowledge(self.iterations.facts)
        self._solve()

    def _lies_in_changed(self, key: Key) -> bool:
        return any(map(self.back.entry, key.parents()))

    def _solve(self) -> None:
        iterations, forms = self.iterations, self.iterations.at_start
        for control in iterations.controls:
            is_counted = len(iterations.controls) == 1
            value = control.lower + iterations.count * control.step
            forms[control.key] = value if is_counted else self._symbol(control.key, ZERO)
            if not is_counted:
                iterations.facts.append(control.contains(forms[control.key]))
        pending = [key for key in self._changed if key not in forms]
        while len(self.loop.headers) == 1 and (solved := list(self._solved(pending))):
            forms.update(solved)
            pending = [key for key in pending if key not in forms]
        for key in pending:
            forms[key] = self._symbol(key, self._changed[key])
        iterations.outward = Substitution(self._outward)
        iterations.again = tuple(map(iterations.outward, self.back.path))
        for key in pending:
            if forms[key].sort == "integer":
                following = iterations.outward(self._changed[key])
                first = self.before.read(key, "integer")
                iterations.recurrences[forms[key]] = first, following

    def _symbol(self, key: Key, sample: Value) -> Value:
        return opaque(self.loop, self.loop.headers[0], key, sample.sort, "start")

    def _outward(self, symbol: Value) -> Value:
        kind, owner, key = symbol.data[:3]
        if kind != "start" or owner is not self.loop:
            return symbol
        varying = State(self.loop, older=self.iterations.at_start)
        return (varying if varying.has_changed(key) else self.before).read(key, symbol.sort)

    def _solved(self, pending: list[Key]) -> Iterator[tuple[Key, Value]]:
        """The closed forms that follow from those found so far."""
        waiting = State(self.loop, older={key: self._changed[key] for key in pending})
        outward = Substitution(self._outward)
        for key in pending:
            following = self._changed[key]
            if following.sort != "integer":
                continue
            own = start(self.loop, key, "integer")
            step = _less(following, own) if own in following.leaves else following
            inputs = [each.data for each in step.leaves if each.data.owner is self.loop]
            if any(each.kind != "start" or waiting.has_changed(each.key) for each in inputs):
                continue
            step, first = (
                self._knowledge.simplified(outward(step)),
                self.before.read(key, "integer"),
            )
            form = (
                self._summed(key, first, step)
                if own in following.leaves
                else self._delayed(first, step)
            )
            if form and form.size <= LARGEST_VALUE:
                yield key, form

    def _is_function_of_index(self, value: Value) -> bool:
        index = self.iterations.index
        return all(each is index or not varies_in(each, self.loop) for each in value.leaves)

    def _summed(self, key: Key, first: Value, step: Value) -> Value | None:
        """`first` plus the steps of all earlier iterations."""
        count = leaf("integer", Symbol("index", self.loop, detail="summed"))
        factors = powers(self.iterations.numbered(count)(step), count)
        if factors is None or len(factors) > 3 or not self._is_function_of_index(step):
            return None
        n = self.iterations.count
        pairs = n * (n - 1) * Fraction(1, 2)
        sums = [n, pairs, pairs * (n * 2 - 1) * Fraction(1, 3)]
        if step is not ZERO:
            self.iterations.orders[key] = len(factors)
        return first + total(factor * each for factor, each in zip(factors, sums, strict=False))

    def _delayed(self, first: Value, following: Value) -> Value | None:
        """A variable that only keeps what the iteration before gave it."""
        if not self._is_function_of_index(following):
            return None
        iterations = self.iterations
        previous = iterations.numbered(iterations.count - 1)(following)
        if iterations.numbered(-ONE)(following) is first:
            return previous
        return logic.choice(logic.is_zero(iterations.count), first, previous)

    def after(self, hints: dict[Value, Value]) -> Mapping[Edge, State]:
        """The state on each edge that leaves the loop."""
        parent, header = self.before.region, self.loop.headers[0]
        tests = [
            opaque(parent, header, None, "logical", ("exit", n)) for n in range(len(self.exits) - 1)
        ]
        states = {}
        for (edge, state), conditions in zip(self.exits.items(), alternatives(tests), strict=False):
            ending = Substitution(partial(self._left, edge=edge, hints=hints))
            if edge.tail is header and self.iterations.trips:
                changes = dict(self._final(self.iterations.trips, ending, hints))
            else:
                outward = self.iterations.outward
                inside = State(self.loop, older=self.iterations.at_start).writing(
                    {key: outward(value) for key, value in state.changes.items()}
                )
                changes = {key: ending(value) for key, value in inside.changes.items()}
                conditions += tuple(ending(outward(each)) for each in state.path)
            for key, value in changes.items():
                if value.size > LARGEST_VALUE:
                    changes[key] = opaque(parent, header, key, value.sort, ("large", edge))
                    hints[changes[key]] = value
            left = self.before.writing(changes).assuming(conditions)
            states[edge] = replace(left, is_dead=True) if state.is_dead else left
        return states

    def _left(self, symbol: Value, edge: Edge, hints: dict[Value, Value]) -> Value:
        """Outside the loop, what varied in it is the value that it had last."""
        if not varies_in(symbol, self.loop):
            return symbol
        last = opaque(self.before.region, edge.tail, symbol.data.key, symbol.sort, (edge, symbol))
        if symbol in self.iterations.recurrences:
            hints[last] = symbol
        return last

    def _final(
        self, trips: Value, ending: Substitution, hints: dict[Value, Value]
    ) -> Iterator[tuple[Key, Value]]:
        """The values after all iterations of a counted loop."""
        iterations = self.iterations
        beyond, last = iterations.numbered(trips), iterations.numbered(iterations.last_count)
        is_entered = iterations.controls[0].contains(iterations.controls[0].lower)
        for key, form in iterations.at_start.items():
            following = iterations.outward(self._changed[key]) if key in self._changed else None
            if key in iterations.orders or following is None or form is following:
                yield key, ending(beyond(form))
            elif following.sort != "storage" and self._is_function_of_index(following):
                yield (
                    key,
                    logic.choice(is_entered, last(following), self.before.read(key, form.sort)),
                )
            else:
                yield key, ending(form)


def _less(value: Value, own: Value) -> Value:
    """`value - own`, taken inside a choice, so that a guarded increment is a guarded step."""
    difference = value - own
    for atom in atoms(value):
        if own in difference.leaves and atom.op == "choice" and value.terms.get((atom,)) == 1:
            condition, *arms = atom.operands
            difference = value - atom + logic.choice(condition, *(_less(arm, own) for arm in arms))
    return difference


def _iterations(loop: Region, before: State, controls: list[Control]) -> Iterations:
    control = controls[0] if len(controls) == 1 else None
    if control and control.step.is_constant and abs(control.step.data) == 1:
        index = leaf("integer", Symbol("index", loop, control.key))
        count = (index - control.lower) * control.step
        facts = [control.contains(index)]
    else:
        index = count = leaf("integer", Symbol("index", loop))
        facts = [logic.nonnegative(index)]
        if control:
            facts.append(control.contains(control.lower + count * control.step))
            facts.append(logic.negation(logic.is_zero(control.step)))
    trips = trip_count(control.lower, control.upper, control.step) if control else None
    return Iterations(index, count, controls, trips, facts, before)
