"""Conditions. An integer comparison is `p >= 0` or `p == 0`, and negation stands only on atoms."""

from collections.abc import Iterable
from math import gcd, lcm

from factran.solvers.algebra.values import (
    FALSE,
    TRUE,
    Value,
    constant_term,
    node,
    polynomial,
    remembered,
    serial,
)

_COMPLEMENT = {"and": "or", "or": "and"}


def truth(holds: bool) -> Value:
    return TRUE if holds else FALSE


@remembered
def nonnegative(value: Value) -> Value:
    if value.is_constant:
        return truth(value.data >= 0)
    if decided := _by_cases(value, True):
        return decided
    factors, constant, divisor = _integral(value)
    factors[()] = constant // divisor
    return node("nonnegative", "logical", (polynomial(factors),))


@remembered
def is_zero(value: Value) -> Value:
    if value.is_constant:
        return truth(value.data == 0)
    if decided := _by_cases(value, False):
        return decided
    factors, constant, divisor = _integral(value)
    if constant % divisor:
        return FALSE
    factors[()] = constant // divisor
    reduced = polynomial(factors)
    is_negative = next(iter(reduced.terms.values())) < 0
    return node("zero", "logical", (-reduced if is_negative else reduced,))


def at_most(left: Value, right: Value) -> Value:
    return nonnegative(right - left)


def equal(left: Value, right: Value) -> Value:
    return is_zero(left - right)


def _integral(value: Value) -> tuple[dict[tuple[Value, ...], int], int, int]:
    """Whole factors with no common divisor; and the constant term, which is still to be divided."""
    scale = lcm(*(factor.denominator for factor in value.terms.values()))
    factors = {monomial: int(c * scale) for monomial, c in value.terms.items() if monomial}
    divisor = gcd(*factors.values())
    reduced = {monomial: factor // divisor for monomial, factor in factors.items()}
    return reduced, int(constant_term(value) * scale), divisor


def _by_cases(value: Value, is_inequality: bool) -> Value | None:
    """A test of a choice between constants, such as an error code, is a test of its conditions."""
    choice = value if value.op == "choice" else None
    if value.op == "sum" and len(value.operands) == 1 and (value.operands[0],) in value.terms:
        choice = value.operands[0] if len(value.terms) == 1 + (() in value.terms) else None
    if choice is None or choice.op != "choice" or not _has_constant_arm(choice):
        return None
    condition, *arms = choice.operands
    test = nonnegative if is_inequality else is_zero
    factor, rest = value.terms[(choice,)], polynomial({(): constant_term(value)})
    return choose_truth(condition, *(test(arm * factor + rest) for arm in arms))


def _has_constant_arm(choice: Value) -> bool:
    return choice.operands[1].is_constant or choice.operands[2].is_constant


@remembered
def negation(condition: Value) -> Value:
    match condition.op:
        case "constant":
            return truth(not condition.data)
        case "not":
            return condition.operands[0]
        case "nonnegative":
            return node("nonnegative", "logical", (-condition.operands[0] - 1,))
        case "and" | "or":
            negated = sorted(map(negation, condition.operands), key=serial)
            return node(_COMPLEMENT[condition.op], "logical", tuple(negated))
    return node("not", "logical", (condition,))


def conjunction(conditions: Iterable[Value]) -> Value:
    return _connect("and", conditions, TRUE, FALSE)


def disjunction(conditions: Iterable[Value]) -> Value:
    return _connect("or", conditions, FALSE, TRUE)


def _connect(op: str, conditions: Iterable[Value], neutral: Value, decisive: Value) -> Value:
    parts = {part for each in conditions for part in (each.operands if each.op == op else (each,))}
    parts.discard(neutral)
    if len(parts) <= 1:
        return parts.pop() if parts else neutral
    ordered = sorted(parts, key=serial)
    opposite = {negation(part) for part in ordered if part.op not in _COMPLEMENT}
    if decisive in parts or not opposite.isdisjoint(parts):
        return decisive
    # `a or (b and not a)` is `a or b`, and `a or (a and b)` is `a`.
    for part in ordered:
        if part.op in _COMPLEMENT:
            rest = [each for each in ordered if each is not part]
            if not parts.isdisjoint(part.operands):
                return _connect(op, rest, neutral, decisive)
            if not opposite.isdisjoint(part.operands):
                kept = [each for each in part.operands if each not in opposite]
                rest.append(_connect(part.op, kept, decisive, neutral))
                return _connect(op, rest, neutral, decisive)
    return node(op, "logical", tuple(ordered))


def conjuncts(condition: Value) -> tuple[Value, ...]:
    return (
        condition.operands if condition.op == "and" else () if condition is TRUE else (condition,)
    )


def choose_truth(condition: Value, if_true: Value, if_false: Value) -> Value:
    if if_true is if_false:
        return if_true
    otherwise = negation(condition)
    if if_true.is_constant:
        return (
            disjunction([condition, if_false])
            if if_true.data
            else conjunction([otherwise, if_false])
        )
    if if_false.is_constant:
        return (
            disjunction([otherwise, if_true])
            if if_false.data
            else conjunction([condition, if_true])
        )
    return disjunction([conjunction([condition, if_true]), conjunction([otherwise, if_false])])


def choice(condition: Value, if_true: Value, if_false: Value) -> Value:
    """`if_true` if `condition` holds, and else `if_false`."""
    if condition.is_constant or if_true is if_false:
        return if_false if condition is FALSE else if_true
    if if_true.sort == "logical":
        return choose_truth(condition, if_true, if_false)
    if condition.op == "not":
        condition, if_true, if_false = condition.operands[0], if_false, if_true
    return node("choice", if_true.sort, (condition, if_true, if_false))
