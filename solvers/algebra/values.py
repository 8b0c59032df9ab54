"""Symbolic values, and the polynomials that integer ones are kept as.

Equal values are one object, so they compare and hash by identity. An integer value is a constant,
an atom (anything that is no sum or product), or a polynomial in atoms. A coefficient may be a
fraction, as in `n*(n + 1)/2`, but the value is always whole. Integers do not overflow.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from operator import attrgetter
from typing import Any, Literal, TypeVar, cast

Sort = Literal["integer", "logical", "real", "character", "storage"]
"""`storage` is the unknown content of an array or structure."""

Number = int | Fraction
Monomial = tuple["Value", ...]
Terms = Mapping[Monomial, Number]

_Operation = TypeVar("_Operation", bound=Callable[..., Any])

_NO_LEAVES: frozenset[Value] = frozenset()
_MOST_REMEMBERED = 50_000
_memories: list[Any] = []


def remembered(operation: _Operation) -> _Operation:
    """Keeps the latest results of an operation on values, until the values are forgotten."""
    _memories.append(lru_cache(_MOST_REMEMBERED)(operation))
    return cast("_Operation", _memories[-1])


class Value:
    __slots__ = ("data", "leaves", "op", "operands", "serial", "size", "sort", "terms")

    op: str
    """`constant`, `leaf`, `sum`, or the name of an operation."""
    sort: Sort
    data: Any
    """A constant's Python value, what tells a leaf from others, or an operation's parameter."""
    operands: tuple[Value, ...]
    terms: Terms
    """Of an integer value. The empty monomial has the constant term."""
    leaves: frozenset[Value]
    size: int
    serial: int
    """Orders values, so that sums and sets have one form."""

    def __add__(self, other: Value | int) -> Value:
        return combine(self, 1, other)

    def __sub__(self, other: Value | int) -> Value:
        return combine(self, -1, other)

    def __neg__(self) -> Value:
        return self * -1

    @remembered
    def __mul__(self, other: Value | Number) -> Value:
        if not isinstance(other, Value):
            return polynomial({monomial: c * other for monomial, c in self.terms.items()})
        product: dict[Monomial, Number] = {}
        for left, left_factor in self.terms.items():
            for right, right_factor in other.terms.items():
                monomial = (
                    tuple(sorted(left + right, key=serial)) if left and right else left + right
                )
                product[monomial] = product.get(monomial, 0) + left_factor * right_factor
        return polynomial(product)

    @property
    def is_constant(self) -> bool:
        return self.op == "constant"

    def __repr__(self) -> str:
        if self.op == "sum":
            return f"sum({dict(self.terms)})"
        return f"{self.op}{self.operands}" if self.operands else repr(self.data)


_table: dict[Hashable, Value] = {}
_leaf_sets: dict[frozenset[Value], frozenset[Value]] = {}
"""A set takes more memory than a value, and many values have the same leaves."""
_serials = count()


serial: Callable[[Value], int] = attrgetter("serial")


def node(op: str, sort: Sort, operands: tuple[Value, ...] = (), data: Hashable = None) -> Value:
    """The value with exactly this form. Nothing is simplified."""
    key = (op, sort, operands, data)
    value = _table.get(key)
    if value is None:
        value = _table[key] = _new(op, sort, operands, data)
        if op == "leaf":
            value.leaves = frozenset([value])
        if sort == "integer":
            value.terms = {(value,): 1} if op != "constant" else {(): value.data} if data else {}
    return value


def _new(op: str, sort: Sort, operands: tuple[Value, ...], data: Hashable) -> Value:
    value = Value()
    value.op, value.sort, value.operands, value.data = op, sort, operands, data
    value.serial = next(_serials)
    value.size = 1 + sum(operand.size for operand in operands)
    if len(operands) == 1:
        value.leaves = operands[0].leaves
    else:
        leaves = leaves_of(operands)
        value.leaves = _leaf_sets.setdefault(leaves, leaves)
    return value


def leaf(sort: Sort, identity: Hashable) -> Value:
    return node("leaf", sort, (), identity)


def integer(number: int) -> Value:
    return node("constant", "integer", (), number)


def polynomial(terms: Terms) -> Value:
    kept = {m: c if type(c) is int else _whole(c) for m, c in terms.items() if c}
    if not kept:
        return ZERO
    if len(kept) == 1:
        [(monomial, factor)] = kept.items()
        if not monomial:
            return node("constant", "integer", (), factor)
        if factor == 1 and len(monomial) == 1:
            return monomial[0]
    # In order, as a flat tuple, which is far smaller than a set of pairs.
    ordered = sorted(kept, key=_monomial_order)
    key = (*ordered, *map(kept.__getitem__, ordered))
    value = _table.get(key)
    if value is None:
        atoms = sorted({atom for monomial in kept for atom in monomial}, key=serial)
        value = _table[key] = _new("sum", "integer", tuple(atoms), None)
        value.size += len(kept) - 1
        value.terms = {monomial: kept[monomial] for monomial in ordered}
    return value


def _whole(factor: Number) -> Number:
    return factor if factor.denominator != 1 else factor.numerator


@remembered
def _monomial_order(monomial: Monomial) -> tuple[bool, list[int]]:
    return not monomial, [atom.serial for atom in monomial]


@remembered
def combine(left: Value, factor: Number, right: Value | int) -> Value:
    """`left + factor * right`."""
    terms = dict(left.terms)
    for monomial, each in right.terms.items() if isinstance(right, Value) else [((), right)]:
        terms[monomial] = terms.get(monomial, 0) + factor * each
    return polynomial(terms)


def total(values: Iterable[Value]) -> Value:
    terms: dict[Monomial, Number] = {}
    for value in values:
        for monomial, factor in value.terms.items():
            terms[monomial] = terms.get(monomial, 0) + factor
    return polynomial(terms)


def leaves_of(values: Iterable[Value]) -> frozenset[Value]:
    return _NO_LEAVES.union(*[value.leaves for value in values])


def constant_term(value: Value) -> Number:
    return value.terms.get((), 0)


def atoms(value: Value) -> tuple[Value, ...]:
    """The atoms that an integer value is a polynomial in."""
    return value.operands if value.op == "sum" else () if value.is_constant else (value,)


@remembered
def powers(value: Value, variable: Value) -> Sequence[Value] | None:
    """The coefficients of 1, `variable`, its square and so on; None if it lies inside an atom."""
    if any(atom is not variable and variable in atom.leaves for atom in atoms(value)):
        return None
    by_degree: dict[int, dict[Monomial, Number]] = {0: {}}
    for monomial, factor in value.terms.items():
        rest = tuple(atom for atom in monomial if atom is not variable)
        by_degree.setdefault(len(monomial) - len(rest), {})[rest] = factor
    return [polynomial(by_degree.get(degree, {})) for degree in range(max(by_degree) + 1)]


ZERO = integer(0)
ONE = integer(1)
TRUE = node("constant", "logical", (), True)
FALSE = node("constant", "logical", (), False)
_PERMANENT = dict(_table)


def forget_values() -> None:
    """Free all values, so that the next analysis orders its own as a fresh process would."""
    for memory in _memories:
        memory.cache_clear()
    _leaf_sets.clear()
    _table.clear()
    _table.update(_PERMANENT)
