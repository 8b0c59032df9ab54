"""Evaluate the expression of an `#if`, in C's 64-bit arithmetic.

pcpp has an evaluator, but it takes the wrong branch on `-7 % 2 == -1` and on a chain of `?:`.
"""

import operator
import re
from collections.abc import Callable
from typing import NamedTuple

from factran.extract.library.division import remainder, truncated
from factran.extract.source.macros import NAME

_BITS = 64
_FORTRAN_SPELLINGS = {
    ".and.": "&&",
    ".or.": "||",
    ".not.": "!",
    ".true.": "1",
    ".false.": "0",
    "/=": "!=",
    ".eq.": "==",
    ".ne.": "!=",
    ".lt.": "<",
    ".le.": "<=",
    ".gt.": ">",
    ".ge.": ">=",
}
_TOKEN = re.compile(r"\.[a-z]++\.|\w++|'.'|<<|>>|&&|\|\||[<>=!/]=|\S", re.IGNORECASE)
_NUMBER = re.compile(r"(?:0x([0-9a-f]+)|0b([01]+)|(0[0-7]*)|([1-9][0-9]*))([ul]*)", re.IGNORECASE)
_NAME = re.compile(NAME)


def _shifted(value: int, count: int) -> int:
    return value << min(count, _BITS) if count >= 0 else value >> -count


_UNARY: dict[str, Callable[[int], int]] = {"-": operator.neg, "+": operator.pos, "~": operator.inv}
_LEVELS: list[dict[str, Callable[[int, int], int]]] = [
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"<<": _shifted, ">>": lambda value, count: _shifted(value, -count)},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": truncated, "%": remainder},
]
"""The binary operators, loosest first."""
_LEVEL_OF = {symbol: level for level, symbols in enumerate(_LEVELS) for symbol in symbols}


class _Value(NamedTuple):
    number: int
    unsigned: bool = False


def holds(expression: str) -> bool | None:
    """Whether an expression with no macros left in it is true, or None if it has no value."""
    found = _TOKEN.findall(expression)
    # A stack, with an empty token for the end.
    tokens = ["", *(_FORTRAN_SPELLINGS.get(token.lower(), token) for token in reversed(found))]
    try:
        value = _choice(tokens, live=True)
        _expect(tokens, "")
    except (ValueError, ZeroDivisionError, RecursionError):
        return None
    return value.number != 0


def _choice(tokens: list[str], live: bool) -> _Value:
    """`live` is False in an operand that is not evaluated, where dividing by zero is no error."""
    test = _binary(tokens, 0, live)
    if tokens[-1] != "?":
        return test
    tokens.pop()
    if_true = _choice(tokens, live and test.number != 0)
    _expect(tokens, ":")
    if_false = _choice(tokens, live and test.number == 0)
    chosen = if_true if test.number else if_false
    return _wrapped(chosen.number, if_true.unsigned or if_false.unsigned)


def _binary(tokens: list[str], loosest: int, live: bool) -> _Value:
    left = _operand(tokens, live)
    while (level := _LEVEL_OF.get(tokens[-1], -1)) >= loosest:
        symbol = tokens.pop()
        decided = symbol == ("||" if left.number else "&&")
        right = _binary(tokens, level + 1, live and not decided)
        unsigned = left.unsigned
        if symbol not in ("<<", ">>"):
            unsigned = unsigned or right.unsigned
            left, right = _wrapped(left.number, unsigned), _wrapped(right.number, unsigned)
        result = _LEVELS[level][symbol](left.number, right.number if live else 1)
        left = _wrapped(result, unsigned and not isinstance(result, bool))
    return left


def _operand(tokens: list[str], live: bool) -> _Value:
    token = tokens.pop()
    if token == "(":
        value = _choice(tokens, live)
        _expect(tokens, ")")
        return value
    if token == "!":
        return _Value(int(not _operand(tokens, live).number))
    if token in _UNARY:
        value = _operand(tokens, live)
        return _wrapped(_UNARY[token](value.number), value.unsigned)
    if found := _NUMBER.fullmatch(token):
        forms = zip(found.groups(), (16, 2, 8, 10), strict=False)
        number = next(int(digits, base) for digits, base in forms if digits)
        return _wrapped(number, "u" in found[5].lower() or number >= 2 ** (_BITS - 1))
    if len(token) == 3 and token[0] == "'":
        return _Value(ord(token[1]))
    if _NAME.fullmatch(token) and token != "defined":
        return _Value(0)
    raise ValueError(token)


def _expect(tokens: list[str], token: str) -> None:
    if tokens.pop() != token:
        raise ValueError(token)


def _wrapped(number: int, unsigned: bool) -> _Value:
    lowest = 0 if unsigned else -(1 << _BITS - 1)
    return _Value((number - lowest) % (1 << _BITS) + lowest, unsigned)
