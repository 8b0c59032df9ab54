"""Solves a loop's recurrences: the paper's Iters and Loop."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from factran.solvers.algebra import logic
from factran.solvers.algebra.integers import quotient, trip_count
from factran.solvers.algebra.ranges import Knowledge
from factran.solvers.algebra.rewrite import Substitution, replacing
from factran.solvers.algebra.values import (
    ONE,
    ZERO,
    Sort,
    Value,
    atoms,
    leaf,
    powers,
    serial,
    total,
)
from factran.solvers.model.records import Node
from factran.solvers.model.regions import Region
from factran.solvers.symbolic.evaluate import Evaluator
from factran.solvers.symbolic.layers import Family
from factran.solvers.symbolic.state import (
    CONTENT,
    LARGEST_VALUE,
    Entries,
    Key,
    State,
    Symbol,
    holder_of,
    opaque,
    part_of,
    start,
    varies_in,
)

MOST_CARRIED = 200
"""In a loop that may change more variables, only those that its procedure names are followed."""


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


class Iterations:
    """What is known of any one iteration of a loop, in the terms of the code around it."""

    def __init__(self, loop: Region, before: State, back: State, controls: list[Control]) -> None:
        """`back` is the state in which an iteration goes round."""
        self.loop, self.before, self.back = loop, before, back.layer
        self.controls = controls
        """Empty unless it is a counted loop. Only DO CONCURRENT has several."""
        control = controls[0] if len(controls) == 1 else None
        is_unit = control and control.step.is_constant and abs(control.step.data) == 1
        self.index = leaf(
            "integer", Symbol("index", loop, control.key if control and is_unit else None)
        )
        """The DO variable if its step is 1 or -1, and else the number of iterations before."""
        self.count = (
            (self.index - control.lower) * control.step if control and is_unit else self.index
        )
        """The number of iterations before this one."""
        self.trips = trip_count(control.lower, control.upper, control.step) if control else None
        self.indices = {
            each.key: each.lower + self.count * each.step
            if control
            else self._symbol(each.key, "integer")
            for each in controls
        }
        self.facts = [] if is_unit else [logic.nonnegative(self.index)]
        self.facts += [each.contains(self.indices[each.key]) for each in controls]
        if control and not is_unit:
            self.facts.append(logic.negation(logic.is_zero(control.step)))
        self.outward = Substitution(self._outward)
        """Rewrites a value that is relative to the start of the iteration."""
        self._onwards = back.path
        self._changes: dict[Family, Entries] = {}
        self._forms: dict[Key, Value | None] = dict(self.indices)
        self._orders: dict[Key, int] = {}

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

    @property
    def again(self) -> tuple[Value, ...]:
        """What holds if another iteration follows."""
        return tuple(map(self.outward, self._onwards))

    def changes(self, family: Family) -> Entries:
        """What an iteration leaves for the next, relative to its own start."""
        if family not in self._changes:
            entries = (
                self._unknown(family) if self._is_ignored(family) else self.back.entries(family)
            )
            self._changes[family] = {
                key: value
                for key, value in entries.items()
                if value is not start(self.loop, key, value.sort)
                or any(each in entries for each in key.parents())
            }
        return self._changes[family]

    def _is_ignored(self, family: Family) -> bool:
        """A loop that drives much of a program changes too many globals to follow them all."""
        changed = self.back.changed
        return (
            changed.bit_count() > MOST_CARRIED
            and bool(changed & self.back.numbering.bits.get(family, 0))
            and family[1] not in self.loop.procedure.named
        )

    def _unknown(self, family: Family) -> Entries:
        key = Key(*family)
        return {key: opaque(self.loop, self.loop.headers[0], key, "storage", "ignored")}

    def at_start(self, key: Key) -> Value:
        """The value, as an iteration starts, of a key that the loop changes."""
        return self._closed_form(key) or self._symbol(key, self.changes(key[:2])[key].sort)

    def starting(self, family: Family) -> Entries:
        keys = [*(each for each in self.indices if each[:2] == family), *self.changes(family)]
        return {key: self.at_start(key) for key in keys}

    def order(self, key: Key) -> int:
        """The degree of an induction variable's closed form, or else 0."""
        return (
            self._orders.get(key, 0)
            if key in self.changes(key[:2]) and self._closed_form(key)
            else 0
        )

    def inductions(self) -> Iterator[Key]:
        """The whole variables that have an order."""
        families = sorted(self.back.numbering.among(self.back.changed))
        return (key for family in families if self.order(key := Key(*family)))

    def is_carried(self, symbol: Value) -> bool:
        """Whether it is what an integer with no closed form holds as an iteration starts."""
        _, owner, key, _, detail = symbol.data
        is_own = owner is self.loop and detail == "start" and key not in self.indices
        return is_own and symbol.sort == "integer"

    def recurrence(self, symbol: Value) -> tuple[Value, Value]:
        """The first value and the next of a symbol that is carried."""
        key = symbol.data.key
        return self.before.read(key, "integer"), self.outward(self.changes(key[:2])[key])

    def is_function_of_index(self, value: Value) -> bool:
        return all(each is self.index or not varies_in(each, self.loop) for each in value.leaves)

    def _symbol(self, key: Key, sort: Sort) -> Value:
        return opaque(self.loop, self.loop.headers[0], key, sort, "start")

    def _holder(self, key: Key) -> Key | None:
        return key if key in self.indices else holder_of(key, self.changes(key[:2]))

    def _outward(self, symbol: Value) -> Value:
        kind, owner, key = symbol.data[:3]
        if kind != "start" or owner is not self.loop:
            return symbol
        if holder := self._holder(key):
            return part_of(self.at_start(holder), holder, key, symbol.sort)
        return self.before.read(key, symbol.sort)

    def _closed_form(self, key: Key) -> Value | None:
        if key not in self._forms:
            # Variables that feed one another have none.
            self._forms[key] = None
            try:
                self._forms[key] = self._solved(key) if len(self.loop.headers) == 1 else None
            except BaseException:
                del self._forms[key]
                raise
        return self._forms[key]

    def _is_solved(self, symbol: Symbol) -> bool:
        if symbol.kind != "start" or symbol.key is None:
            return False
        changes = self.changes(symbol.key[:2])
        changed = (each for each in (symbol.key, *symbol.key.parents()) if each in changes)
        return all(map(self._closed_form, changed))

    def _solved(self, key: Key) -> Value | None:
        following = self.changes(key[:2])[key]
        if following.sort != "integer":
            return None
        own = start(self.loop, key, "integer")
        step = _less(following, own) if own in following.leaves else following
        inputs = [
            each.data for each in sorted(step.leaves, key=serial) if each.data.owner is self.loop
        ]
        if any(each.kind != "start" for each in inputs) or not all(map(self._is_solved, inputs)):
            return None
        step = Knowledge(self.facts).simplified(self.outward(step))
        first = self.before.read(key, "integer")
        form = (
            self._summed(key, first, step)
            if own in following.leaves
            else self._delayed(first, step)
        )
        return form if form and form.size <= LARGEST_VALUE else None

    def _summed(self, key: Key, first: Value, step: Value) -> Value | None:
        """`first` plus the steps of all earlier iterations."""
        count = leaf("integer", Symbol("index", self.loop, detail="summed"))
        factors = powers(self.numbered(count)(step), count)
        if factors is None or len(factors) > 3 or not self.is_function_of_index(step):
            return None
        n = self.count
        pairs = n * (n - 1) * Fraction(1, 2)
        sums = [n, pairs, pairs * (n * 2 - 1) * Fraction(1, 3)]
        if step is not ZERO:
            self._orders[key] = len(factors)
        return first + total(factor * each for factor, each in zip(factors, sums, strict=False))

    def _delayed(self, first: Value, following: Value) -> Value | None:
        """A variable that only keeps what the iteration before gave it."""
        if not self.is_function_of_index(following):
            return None
        previous = self.numbered(self.count - 1)(following)
        if self.numbered(-ONE)(following) is first:
            return previous
        return logic.choice(logic.is_zero(self.count), first, previous)


def _less(value: Value, own: Value) -> Value:
    """`value - own`, taken inside a choice, so that a guarded increment is a guarded step."""
    difference = value - own
    for atom in atoms(value):
        if own in difference.leaves and atom.op == "choice" and value.terms.get((atom,)) == 1:
            condition, *arms = atom.operands
            difference = value - atom + logic.choice(condition, *(_less(arm, own) for arm in arms))
    return difference
