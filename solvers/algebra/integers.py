"""Fortran's integer operations beyond sums and products. Division truncates toward zero."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import product
from math import lcm, prod

from factran.extract.library.division import truncated
from factran.solvers.algebra.values import ONE, ZERO, Value, atoms, integer, node, serial

_MOST_RESIDUES = 216
_HIGHEST_DEGREE = 4

_BITWISE: dict[str, Callable[[int, int], int]] = {
    "iand": lambda a, b: a & b,
    "ior": lambda a, b: a | b,
    "ieor": lambda a, b: a ^ b,
}
BITWISE = frozenset(_BITWISE)


def quotient(dividend: Value, divisor: Value) -> Value:
    if divisor.is_constant and divisor.data:
        if dividend.is_constant:
            return integer(truncated(dividend.data, divisor.data))
        if _is_multiple(dividend, abs(divisor.data)):
            return dividend * Fraction(1, divisor.data)
        if divisor.data < 0:
            return -quotient(dividend, -divisor)
    return node("quotient", "integer", (dividend, divisor))


def _is_multiple(value: Value, divisor: int) -> bool:
    """Whether `divisor` divides `value` whatever its atoms are, as 2 does `n*(n + 1)`."""
    if all(factor % divisor == 0 for factor in value.terms.values()):
        return True
    variables = atoms(value)
    period = divisor * lcm(*(factor.denominator for factor in value.terms.values()))
    is_linear = all(len(monomial) <= 1 for monomial in value.terms)
    if is_linear or period ** len(variables) > _MOST_RESIDUES:
        return False
    for residues in product(range(period), repeat=len(variables)):
        given = dict(zip(variables, residues, strict=True))
        result = sum(c * prod(given[atom] for atom in m) for m, c in value.terms.items())
        if result % divisor:
            return False
    return True


def remainder(dividend: Value, divisor: Value) -> Value:
    """`mod`, which has the sign of the dividend."""
    whole = quotient(dividend, divisor)
    if whole.op != "quotient" and divisor.is_constant and divisor.data > 0:
        return dividend - whole * divisor
    if dividend.is_constant and whole.is_constant:
        return dividend - whole * divisor
    return node("mod", "integer", (dividend, divisor))


def modulo(dividend: Value, divisor: Value) -> Value:
    """`modulo`, which has the sign of the divisor."""
    if dividend.is_constant and divisor.is_constant and divisor.data:
        return integer(dividend.data % divisor.data)
    return node("modulo", "integer", (dividend, divisor))


def maximum(values: Iterable[Value]) -> Value:
    return _extreme("max", values, 1)


def minimum(values: Iterable[Value]) -> Value:
    return _extreme("min", values, -1)


def _extreme(op: str, values: Iterable[Value], sign: int) -> Value:
    """Of the values that differ by a constant, only one can win."""
    best: dict[frozenset[object], Value] = {}
    for value in (
        part for each in values for part in (each.operands if each.op == op else (each,))
    ):
        shape: frozenset[object] = frozenset(item for item in value.terms.items() if item[0])
        rival = best.setdefault(shape, value)
        if sign * (value.terms.get((), 0) - rival.terms.get((), 0)) > 0:
            best[shape] = value
    kept = sorted(best.values(), key=serial)
    return kept[0] if len(kept) == 1 else node(op, "integer", tuple(kept))


def absolute(value: Value) -> Value:
    if value.is_constant:
        return integer(abs(value.data))
    return value if value.op == "abs" else node("abs", "integer", (value,))


def power(base: Value, exponent: Value) -> Value:
    if exponent.is_constant:
        if base.is_constant and 0 <= exponent.data < 128:
            return integer(base.data**exponent.data)
        if 0 <= exponent.data <= _HIGHEST_DEGREE and base.size < 8:
            return prod([base] * exponent.data, start=ONE)
        if base.is_constant and exponent.data < 0 and abs(base.data) > 1:
            return ZERO
    return node("power", "integer", (base, exponent))


def bitwise(op: str, left: Value, right: Value) -> Value:
    if left.is_constant and right.is_constant:
        return integer(_BITWISE[op](left.data, right.data))
    return node(op, "integer", (left, right))


def trip_count(lower: Value, upper: Value, step: Value) -> Value:
    return maximum([ZERO, quotient(upper - lower + step, step)])
