"""Calling contexts: what is known of a procedure's inputs, passed down from its callers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce

from factran.solvers.algebra import logic
from factran.solvers.algebra.ranges import ANY, Interval
from factran.solvers.algebra.rewrite import replacing
from factran.solvers.algebra.values import (
    ZERO,
    Value,
    combine,
    constant_term,
    integer,
    leaf,
    polynomial,
)

MOST_CONTEXTS = 8
"""A procedure with more distinct contexts has them merged into one."""

_MOST_TERMS = 3


@dataclass(frozen=True, slots=True)
class Context:
    """Both maps are by the leaves for values on entry. The empty context allows anything."""

    values: Mapping[Value, Value] = field(default_factory=dict)
    """A constant, or a linear function of inputs that have no row here."""
    ranges: Mapping[Value, Interval] = field(default_factory=dict)

    def range(self, symbol: Value) -> Interval:
        value = self.values.get(symbol)
        is_number = value and value.is_constant
        return (
            Interval(value.data, value.data)
            if value and is_number
            else self.ranges.get(symbol, ANY)
        )

    def without_relations(self) -> "Context":
        """Putting a relation in would hide the name that the code uses."""
        return Context({s: v for s, v in self.values.items() if v.is_constant}, self.ranges)

    def conditions(self, symbols: Iterable[Value]) -> list[Value]:
        """What it says of these integer and logical inputs."""
        found, pending = [], list(symbols)
        for symbol in pending:
            value = self.values.get(symbol)
            if value and symbol.sort == "logical":
                found.append(symbol if value.data else logic.negation(symbol))
            elif value and symbol.sort == "integer":
                found.append(logic.equal(symbol, value))
                pending += [each for each in value.leaves if each not in pending]
            low, high = self.ranges.get(symbol, ANY)
            if not isinstance(low, float):
                found.append(logic.at_most(integer(int(low)), symbol))
            if not isinstance(high, float):
                found.append(logic.at_most(symbol, integer(int(high))))
        return found


def context_of(given: Mapping[Value, Value], ranges: Mapping[Value, Interval]) -> Context:
    """`given` has each input's value in the caller's terms. Only their relations are kept."""
    values = {symbol: value for symbol, value in given.items() if value.is_constant}
    values |= {s: integer(int(low)) for s, (low, high) in ranges.items() if low == high}
    varying = {s: v for s, v in given.items() if s.sort == "integer" and s not in values}
    values |= dict(_relations(varying))
    kept = {
        symbol: interval
        for symbol, interval in ranges.items()
        if interval != ANY and not (symbol in values and values[symbol].is_constant)
    }
    return Context(values, kept)


def _relations(given: Mapping[Value, Value]) -> Iterable[tuple[Value, Value]]:
    """Gaussian elimination: each input is either new, or a combination of the earlier ones."""
    pivots: dict[tuple[Value, ...], tuple[Value, Value]] = {}
    """For a monomial, a value of the caller's that has it, and that value in terms of inputs."""
    for symbol, value in given.items():
        explained = ZERO
        while monomial := next((each for each in value.terms if each in pivots), None):
            theirs, ours = pivots[monomial]
            factor = Fraction(value.terms[monomial]) / theirs.terms[monomial]
            value, explained = combine(value, -factor, theirs), combine(explained, factor, ours)
        if not value.is_constant:
            pivots[next(iter(value.terms))] = value, symbol - explained
        elif len((relation := explained + value).terms) <= _MOST_TERMS and all(
            factor.denominator == 1 for factor in relation.terms.values()
        ):
            yield symbol, relation


def mentioned_in(contexts: Iterable[Context], inputs: Sequence[Value]) -> list[Value]:
    """The inputs of which something is known."""
    found: set[Value] = set()
    for each in contexts:
        found.update(each.values, each.ranges, *(value.leaves for value in each.values.values()))
    return [each for each in inputs if each in found]


def all_joined(contexts: Sequence[Context], inputs: Sequence[Value]) -> Context:
    inputs = mentioned_in(contexts[:1], inputs)
    return reduce(lambda one, other: joined(one, other, inputs), contexts)


def joined(one: Context, other: Context, inputs: Sequence[Value], widen: bool = False) -> Context:
    """What holds in both. The linear relations are those of their affine hull."""
    if one == other:
        return one
    mentioned = {
        each
        for context in (one, other)
        for symbol, value in context.values.items()
        for each in (symbol, *value.leaves)
    }
    between = leaf("integer", "between")
    apart = replacing({each: leaf("integer", ("other", each)) for each in mentioned})
    given: dict[Value, Value] = {}
    ranges: dict[Value, Interval] = {}
    for symbol in inputs:
        first, second = one.values.get(symbol, symbol), other.values.get(symbol, symbol)
        if symbol.sort != "integer":
            given[symbol] = first if first is second else symbol
            continue
        hull = one.range(symbol).hull(other.range(symbol))
        ranges[symbol] = one.range(symbol).widened(hull) if widen else hull
        if symbol in mentioned:
            shift = between * (constant_term(second) - constant_term(first))
            given[symbol] = first + shift + apart(polynomial({**second.terms, (): 0}))
    return context_of(given, ranges)
