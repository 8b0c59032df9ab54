"""What cheaply follows from a few conditions: ranges, signs, and simpler forms of values."""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import islice
from typing import NamedTuple

from factran.solvers.algebra.logic import conjuncts, negation
from factran.solvers.algebra.rewrite import rebuilt
from factran.solvers.algebra.values import FALSE, TRUE, Monomial, Number, Value, combine, polynomial

Limit = int | Fraction | float
"""A float is always infinite."""

_DEEPEST_PROOF = 3
_DECIDABLE = frozenset(["max", "min", "abs", "choice", "nonnegative", "zero"])


class Interval(NamedTuple):
    low: Limit = -math.inf
    high: Limit = math.inf

    def hull(self, other: "Interval") -> "Interval":
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def meet(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def widened(self, later: "Interval") -> "Interval":
        """A limit that has moved may move for ever."""
        low = self.low if later.low >= self.low else -math.inf
        return Interval(low, self.high if later.high <= self.high else math.inf)

    def times(self, other: "Interval") -> "Interval":
        corners = [a * b if a and b else 0 for a in self for b in other]
        return Interval(min(corners), max(corners))


ANY = Interval()


class Knowledge:
    """Conditions that hold together. `known` gives what else is known of a leaf's range."""

    def __init__(
        self, conditions: Iterable[Value], known: Callable[[Value], Interval] = lambda _: ANY
    ) -> None:
        self.conditions = dict.fromkeys(part for each in conditions for part in conjuncts(each))
        self._known = known
        self._ranges: dict[Value, Interval] = {}
        self._signs: dict[tuple[Value, int], bool] = {}
        self._simplified: dict[Value, Value] = {}
        self._inequalities: dict[tuple[Value, ...], list[Value]] = {}
        for condition in self.conditions:
            if condition.op in ("nonnegative", "zero"):
                value = condition.operands[0]
                for side in (value, -value) if condition.op == "zero" else (value,):
                    for monomial in filter(None, side.terms):
                        self._inequalities.setdefault(monomial, []).append(side)

    def range(self, value: Value) -> Interval:
        """Of an integer value."""
        if value.is_constant:
            return Interval(value.data, value.data)
        if value not in self._ranges:
            self._ranges[value] = ANY  # A range that depends on itself gains nothing by it.
            found = self._of_sum(value) if value.op == "sum" else self._of_atom(value)
            self._ranges[value] = found
            self._ranges[value] = _whole(self._narrowed(value, found))
        return self._ranges[value]

    def _of_sum(self, value: Value) -> Interval:
        low: Limit = 0
        high: Limit = 0
        for monomial, factor in value.terms.items():
            term = self._of_term(monomial, factor)
            low, high = low + term.low, high + term.high
        return Interval(low, high)

    def _of_term(self, monomial: Monomial, factor: Number) -> Interval:
        if _is_huge(factor):
            return ANY
        if len(monomial) == 1:
            low, high = self.range(monomial[0])
            return Interval(*((low * factor, high * factor)[:: 1 if factor > 0 else -1]))
        return reduce(Interval.times, map(self.range, monomial), Interval(factor, factor))

    def _of_atom(self, atom: Value) -> Interval:
        if atom.op == "leaf":
            return self._known(atom)
        if atom.op == "choice":
            return self.range(atom.operands[1]).hull(self.range(atom.operands[2]))
        if atom.op not in ("max", "min", "abs", "quotient", "mod", "modulo", "power"):
            return ANY
        first, *others = ranges = [self.range(operand) for operand in atom.operands]
        if atom.op in ("max", "min"):
            pick = max if atom.op == "max" else min
            return Interval(pick(each.low for each in ranges), pick(each.high for each in ranges))
        if atom.op == "abs":
            return Interval(max(0, first.low, -first.high), max(-first.low, first.high))
        if atom.op == "power":
            return Interval(1 if others[0].low >= 0 else 0) if first.low >= 1 else ANY
        return _of_division(atom.op, first, others[0]) if others[0].low >= 1 else ANY

    def _narrowed(self, value: Value, found: Interval) -> Interval:
        """`value` is a multiple of an inequality's left side plus a rest, whose range bounds it."""
        monomial, factor = next(iter(value.terms.items()))
        for side in self._inequalities.get(monomial, ()):
            multiple = _ratio(factor, side.terms[monomial])
            rest = self._of_sum(combine(value, -multiple, side))
            found = found.meet(Interval(low=rest.low) if multiple > 0 else Interval(high=rest.high))
        return found

    def is_nonnegative(self, value: Value, depth: int = _DEEPEST_PROOF) -> bool:
        """False means that it was not proved."""
        if (value, depth) not in self._signs:
            is_plain = self._of_sum(value).low > -1
            smaller = self._lower_bounds(value) if depth and not is_plain else ()
            proofs = (self.is_nonnegative(each, depth - 1) for each in smaller)
            self._signs[value, depth] = is_plain or any(proofs)
        return self._signs[value, depth]

    def _lower_bounds(self, value: Value) -> Iterator[Value]:
        """Ways to be rid of one term. Any proof has to deal with one that has no least value."""
        terms = [term for term in value.terms.items() if term[0]]
        unbounded = (term for term in terms if self._of_term(*term).low == -math.inf)
        for monomial, factor in [*islice(unbounded, 1)] or terms:
            for side in self._inequalities.get(monomial, ()):
                if (multiple := _ratio(factor, side.terms[monomial])) > 0:
                    yield combine(value, -multiple, side)
            if len(monomial) == 1 and monomial[0].op == ("max" if factor > 0 else "min"):
                rest = polynomial({**value.terms, monomial: 0})
                yield from (combine(rest, factor, arm) for arm in monomial[0].operands)

    def simplified(self, value: Value) -> Value:
        """`value` without the choices that the conditions settle."""
        if value in self.conditions:
            return TRUE
        if value.sort == "logical" and negation(value) in self.conditions:
            return FALSE
        if not value.operands:
            return value
        if value not in self._simplified:
            result = rebuilt(value, tuple(map(self.simplified, value.operands)))
            self._simplified[value] = self._decided(result) if result.op in _DECIDABLE else result
        return self._simplified[value]

    def _decided(self, value: Value) -> Value:
        first = value.operands[0]
        if value.op in ("max", "min"):
            sign, kept = (1 if value.op == "max" else -1), list(value.operands)
            for arm in value.operands:
                others = [each for each in kept if each is not arm]
                if any(self.is_nonnegative((other - arm) * sign) for other in others):
                    kept = others
            return rebuilt(value, tuple(kept))
        if value.op == "abs":
            return first if self.is_nonnegative(first) else value
        if value.op == "nonnegative":
            is_true = self.is_nonnegative(first)
            return TRUE if is_true else FALSE if self.is_nonnegative(-first - 1) else value
        if value.op == "zero" and (
            self.is_nonnegative(first - 1) or self.is_nonnegative(-first - 1)
        ):
            return FALSE
        return value


def _ratio(one: Number, other: Number) -> Number:
    return one // other if one % other == 0 else Fraction(one) / other


def _of_division(op: str, dividend: Interval, divisor: Interval) -> Interval:
    """The divisor is positive."""
    if op == "modulo":
        return Interval(0, divisor.high - 1)
    if op == "mod":
        low, high = max(min(dividend.low, 0), 1 - divisor.high), divisor.high - 1
        return Interval(low, min(max(dividend.high, 0), high))
    corners = [_truncated(a, b) for a in dividend for b in divisor]
    return Interval(min(corners), max(corners))


def _truncated(dividend: Limit, divisor: Limit) -> Limit:
    if isinstance(dividend, float):
        return dividend
    return 0 if isinstance(divisor, float) else math.trunc(Fraction(dividend) / divisor)


def _is_huge(limit: Limit) -> bool:
    """Such a limit is given up: Python cannot add an infinity to a number that no float holds."""
    return not -(2**64) <= limit <= 2**64


def _whole(interval: Interval) -> Interval:
    low, high = interval
    return Interval(
        -math.inf if _is_huge(low) else math.ceil(low),
        math.inf if _is_huge(high) else math.floor(high),
    )
