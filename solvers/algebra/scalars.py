"""Real and character values. They are folded when constant, and never rearranged."""

import math
import operator
import struct
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from factran.solvers.algebra.logic import negation, truth
from factran.solvers.algebra.values import Sort, Value, integer, node

FOLDED_KINDS = (4, 8)

_ARITHMETIC: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
    "abs": abs,
}
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "/=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_LONGEST_TEXT = 256


def real(number: float, kind: int) -> Value | None:
    """`number`, rounded to `kind`. The text in `data` tells 0.0 from -0.0."""
    if kind == 4:
        try:
            number = struct.unpack("f", struct.pack("f", number))[0]
        except OverflowError:
            return None
    if kind not in FOLDED_KINDS or not math.isfinite(number):
        return None
    return node("constant", "real", (), (number, kind, repr(number)))


def real_literal(text: str, kind: int) -> Value | None:
    text = text.replace("d", "e").replace("q", "e")
    nearest = float(text)
    value = real(nearest, kind)
    if value and kind == 4 and value.data[0] != nearest:
        # Rounding twice errs only if the first result lies halfway between two single values.
        other = 2 * nearest - value.data[0]
        if (rival := real(other, 4)) and rival.data[0] == other and Fraction(text) != nearest:
            return None
    return value


def arithmetic(op: str, kind: int, operands: tuple[Value, ...]) -> Value:
    """The operands have `kind` already."""
    is_defined = op != "/" or not (operands[1].is_constant and operands[1].data[0] == 0)
    if is_defined and all(operand.is_constant for operand in operands):
        result = real(_ARITHMETIC[op](*(operand.data[0] for operand in operands)), kind)
        if result:
            return result
    return node("arithmetic", "real", operands, (op, kind))


def to_real(value: Value, kind: int) -> Value:
    if value.is_constant and (value.sort == "real" or abs(value.data) < 1 << 53):
        number = value.data[0] if value.sort == "real" else float(value.data)
        if result := real(number, kind):
            return result
    return node("to_real", "real", (value,), kind)


def to_integer(value: Value) -> Value:
    if value.is_constant:
        return integer(math.trunc(value.data[0]))
    return node("to_integer", "integer", (value,))


def text(characters: str) -> Value | None:
    is_plain = len(characters) <= _LONGEST_TEXT and characters.isascii()
    return node("constant", "character", (), characters) if is_plain else None


def fitted(value: Value, length: int) -> Value:
    """Cut or padded, as assignment does."""
    if value.is_constant and (result := text(value.data[:length].ljust(length))):
        return result
    return node("fitted", "character", (value,), length)


def character_code(value: Value) -> Value:
    if value.is_constant and len(value.data) == 1:
        return integer(ord(value.data))
    return node("ichar", "integer", (value,))


def comparison(op: str, left: Value, right: Value) -> Value:
    """With a NaN, `a < b` is not the opposite of `a >= b`, so only `/=` is a negation."""
    if op == "/=":
        return negation(comparison("==", left, right))
    if op in (">", ">="):
        return comparison(op.replace(">", "<"), right, left)
    if left.is_constant and right.is_constant:
        if left.sort == "real":
            return truth(COMPARISONS[op](left.data[0], right.data[0]))
        width = max(len(left.data), len(right.data))
        return truth(COMPARISONS[op](left.data.ljust(width), right.data.ljust(width)))
    return node("compare", "logical", (left, right), op)


def stored(view: str, value: Value) -> Value:
    """The content of storage that was last assigned as a whole, through `view`."""
    return node("stored", "storage", (value,), view)


def viewed(view: str, sort: Sort, contents: tuple[Value, ...]) -> Value:
    """What a variable shows of storage that other declarations cut or type differently."""
    first = contents[0]
    is_whole = first.op == "stored" and first.data == view and first.operands[0].sort == sort
    if is_whole and all(each is first for each in contents):
        return first.operands[0]
    return node("viewed", sort, contents, view)
