"""A section is a list of pieces. A piece is the elements that its subscripts reach, for all values
of its bound symbols that meet its constraints.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from factran.solvers.algebra import logic
from factran.solvers.algebra.rewrite import replacing
from factran.solvers.algebra.values import (
    FALSE,
    ONE,
    ZERO,
    Value,
    leaf,
    leaves_of,
    powers,
    remembered,
    serial,
)
from factran.solvers.model.records import Site, Statement, Variable
from factran.solvers.symbolic.references import Subscript, Triplet
from factran.solvers.symbolic.state import Key, Symbol

UNKNOWN_ROUTINE = "unknown"
"""The role of what a routine without source may do to a global variable."""
ALIASED = "aliased"
"""The role of an access under another name that may lead to the same storage."""


class Origin(NamedTuple):
    """The statement that makes an access, and the calls that lead to it, outermost first."""

    statement: Statement
    variable: Variable | None = None
    calls: tuple[Site, ...] = ()
    is_stand_in: bool = False
    """Whether it stands for all that a callee's many calls do, and is placed at the first."""


@dataclass(frozen=True, slots=True)
class Piece:
    key: Key
    subscripts: tuple[Value | None, ...]
    """None is any subscript. So are those that are left off at the end."""
    constraints: tuple[Value, ...]
    bound: frozenset[Value]
    origin: Origin = field(compare=False)
    is_exact: bool = True
    """False if it may hold elements that are never accessed."""
    role: str = ""
    """The operator, if it is part of a reduction's update."""

    @property
    def leaves(self) -> frozenset[Value]:
        return leaves_of((*self.constraints, *filter(None, self.subscripts)))

    def where(self, conditions: Iterable[Value]) -> Piece:
        constraints = constraints_of((*self.constraints, *conditions))
        return self._shaped(self.subscripts, constraints, self.bound)

    def binding(self, is_bound: Callable[[Value], bool]) -> Piece:
        """The union over all values of some more of its symbols."""
        leaves = self.leaves
        bound = frozenset(each for each in leaves if each in self.bound or is_bound(each))
        used = leaves_of(filter(None, self.subscripts))
        constraints = self.constraints
        # A counter that no subscript holds says only that its range is not empty.
        for idle in sorted(bound - used, key=serial, reverse=True):
            own = [each for each in constraints if idle in each.leaves]
            lowers, uppers = limits_of(idle, own)
            if len(lowers) + len(uppers) == len(own) and len(lowers) * len(uppers) <= 2:
                others = (each for each in constraints if each not in own)
                ranges = (logic.at_most(lower, upper) for lower in lowers for upper in uppers)
                constraints, bound = constraints_of([*others, *ranges]), bound - {idle}
        return self._shaped(self.subscripts, constraints, bound)

    def rewritten(self, rewrite: Callable[[Value], Value]) -> Piece:
        """`rewrite` must turn each bound symbol into a symbol."""
        return self._shaped(
            tuple([each and rewrite(each) for each in self.subscripts]),
            constraints_of(map(rewrite, self.constraints)),
            frozenset(map(rewrite, self.bound)),
        )

    def _shaped(
        self,
        subscripts: tuple[Value | None, ...],
        constraints: tuple[Value, ...],
        bound: frozenset[Value],
    ) -> Piece:
        """`replace` for the commonest change, which is often none."""
        if (subscripts, constraints, bound) == (self.subscripts, self.constraints, self.bound):
            return self
        key, origin = self.key, self.origin
        return Piece(key, subscripts, constraints, bound, origin, self.is_exact, self.role)

    def blurred(self) -> Piece:
        """Any element of the same variable or component."""
        return replace(self, subscripts=(), is_exact=False)

    @property
    def is_void(self) -> bool:
        return FALSE in self.constraints


def constraints_of(conditions: Iterable[Value]) -> tuple[Value, ...]:
    return _constraints(tuple(conditions))


@remembered
def _constraints(conditions: tuple[Value, ...]) -> tuple[Value, ...]:
    parts = {part for each in conditions for part in logic.conjuncts(each)}
    if FALSE in parts or any(each.op == "not" and each.operands[0] in parts for each in parts):
        return (FALSE,)
    return tuple(sorted(parts, key=serial))


def distinct(pieces: Iterable[Piece]) -> list[Piece]:
    return [piece for piece in dict.fromkeys(pieces) if not piece.is_void]


def coordinate(tag: Hashable) -> Value:
    """A symbol that is only ever bound."""
    return leaf("integer", Symbol("ranging", None, detail=tag))


def selected(piece: Piece, subscripts: Sequence[Subscript], tag: Hashable = None) -> Piece:
    """`piece` with these subscripts, of which the triplets range over their elements."""
    values: list[Value | None] = []
    conditions: list[Value] = []
    bound, is_exact = set(piece.bound), piece.is_exact
    for dimension, subscript in enumerate(subscripts):
        if isinstance(subscript, Triplet):
            variable = coordinate((tag, dimension))
            value, limits = _along(subscript, variable)
            is_exact &= all(subscript)
            bound.update(value.leaves & {variable} if value else ())
            values.append(value)
            conditions += limits
        else:
            is_exact &= subscript is not None
            values.append(subscript)
    piece = replace(piece, subscripts=tuple(values), bound=frozenset(bound), is_exact=is_exact)
    return piece.where(conditions) if conditions else piece


def _along(triplet: Triplet, variable: Value) -> tuple[Value | None, list[Value]]:
    lower, upper, stride = triplet
    if stride is ONE and (lower or upper):
        above = [logic.at_most(lower, variable)] if lower else []
        return variable, above + ([logic.at_most(variable, upper)] if upper else [])
    if lower is None or upper is None or stride is None:
        return None, []
    value = lower + variable * stride
    within = logic.choice(
        logic.nonnegative(stride), logic.at_most(value, upper), logic.at_most(upper, value)
    )
    return value, [logic.at_most(ZERO, variable), within, logic.negation(logic.is_zero(stride))]


def limits_of(variable: Value, constraints: Iterable[Value]) -> tuple[list[Value], list[Value]]:
    """The lower and the upper bounds that constraints put directly on a symbol."""
    lowers, uppers = [], []
    for constraint in constraints:
        if constraint.op == "nonnegative" and variable in constraint.leaves:
            factors = powers(constraint.operands[0], variable)
            if factors and len(factors) == 2 and factors[1] is ONE:
                lowers.append(-factors[0])
            elif factors and len(factors) == 2 and -factors[1] is ONE:
                uppers.append(factors[0])
    return lowers, uppers


def extremes(
    value: Value, variables: Iterable[Value], constraints: Sequence[Value]
) -> tuple[Value, Value] | None:
    """The least and the greatest that `value` can be, if it is linear in each of `variables`."""
    ends = []
    for sign in (-1, 1):
        end, pending = value, set(variables)
        for _ in range(2 * len(pending) + 1):
            present = sorted(end.leaves & pending, key=serial)
            # An inner variable's limits may hold an outer one, which must then go after it.
            step = next(_eliminations(end, present, sign, constraints, pending), None)
            if step is None:
                break
            end = step
        if not pending.isdisjoint(end.leaves):
            return None
        ends.append(end)
    return ends[0], ends[1]


def _eliminations(
    value: Value, present: list[Value], sign: int, constraints: Sequence[Value], pending: set[Value]
) -> Iterator[Value]:
    found = []
    for variable in present:
        factors = powers(value, variable)
        if factors and len(factors) == 2 and factors[1].is_constant:
            limits = limits_of(variable, constraints)[sign * factors[1].data > 0]
            found += [(len(limit.leaves & pending), variable, limit) for limit in limits]
    for _, variable, limit in sorted(found, key=lambda each: each[0]):
        yield replacing({variable: limit})(value)


def pruned(piece: Piece, is_idle: Callable[[Value], bool]) -> Piece:
    """Without the constraints that are about nothing but idle symbols, and bear on no subscript."""
    needed = leaves_of(filter(None, piece.subscripts))
    idle = {each for each in piece.leaves - needed if is_idle(each)}
    kept = tuple(each for each in piece.constraints if idle.isdisjoint(each.leaves))
    if len(kept) == len(piece.constraints):
        return piece
    return replace(piece, constraints=kept, bound=piece.bound - idle, is_exact=False)


def may_nest(one: Key, other: Key) -> bool:
    """Whether two paths of one variable share storage, their subscripts aside."""
    return one.space == other.space and (
        one.path == other.path or one.holds(other) or other.holds(one)
    )


def are_apart(one: Piece, other: Piece) -> bool:
    """Whether one look shows that two pieces share no element, for the same free symbols."""
    if not may_nest(one.key, other.key):
        return True
    return any(
        a
        and b
        and a is not b
        and (a - b).is_constant
        and a.leaves.isdisjoint(one.bound | other.bound)
        for a, b in zip(one.subscripts, other.subscripts, strict=False)
    )
