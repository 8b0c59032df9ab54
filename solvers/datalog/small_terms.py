"""Terms and constraints as Python functions of a binding, for the strata that have few rows.

Only the plain cases are here. The rest, and every undefined value, is left to `expressions`.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from factran.solvers.datalog.limits import LONGEST_SYMBOL
from factran.solvers.datalog.syntax import Constant, Constraint, Operation, Term, Variable

Row = tuple[Any, ...]
Slots = Mapping[str, int]
"""The position of each variable in a binding."""


class NeedsSqlError(Exception):
    """The stratum has too many rows for Python, or computes what only its SQL form defines."""


def _quotient(left: int, right: int) -> int:
    if right == 0:
        raise NeedsSqlError
    size = abs(left) // abs(right)
    return size if (left < 0) == (right < 0) else -size


def _substring(text: str, start: int, length: int) -> str:
    if start < 0 or length < 0 or not text.isascii():
        raise NeedsSqlError
    return text[start : start + length]


def _joined(*parts: str) -> str:
    if len(text := "".join(parts)) > LONGEST_SYMBOL:
        raise NeedsSqlError
    return text


_ARITHMETIC: dict[str, Callable[..., int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
    "negate": operator.neg,
    "strlen": lambda text: len(text.encode()),
}
_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "contains": lambda part, text: part in text,
    "!contains": lambda part, text: part not in text,
}


def wrapped(number: int) -> int:
    return (number + 2**31) % 2**32 - 2**31


def value_of(term: Term, slots: Slots) -> Callable[[Row], Any]:
    if term.kind not in ("symbol", "number"):
        raise NeedsSqlError
    if isinstance(term, Variable):
        return operator.itemgetter(slots[term.name])
    if isinstance(term, Constant):
        return lambda binding: term.value
    assert isinstance(term, Operation)
    function, operands = _function(term), [value_of(each, slots) for each in term.arguments]
    return lambda binding: function(*[operand(binding) for operand in operands])


def _function(term: Operation) -> Callable[..., Any]:
    name = term.operator
    if name in ("min", "max"):
        return lambda *values: min(values) if name == "min" else max(values)
    if term.kind == "symbol":
        if name.startswith("to_"):
            return str
        return _substring if name == "substr" else _joined
    if name == "range":
        return _range
    if (exact := _ARITHMETIC.get(name)) is None:
        raise NeedsSqlError
    return lambda *values: wrapped(exact(*values))


def _range(start: int, stop: int, step: int | None = None) -> range:
    if step == 0:
        raise NeedsSqlError
    return range(start, stop, step or (1 if start <= stop else -1))


def check_of(constraint: Constraint, slots: Slots) -> Callable[[Row], bool]:
    if (holds := _TESTS.get(constraint.operator)) is None:
        raise NeedsSqlError
    left, right = (value_of(each, slots) for each in constraint.arguments)
    return lambda binding: holds(left(binding), right(binding))
