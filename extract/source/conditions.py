"""Evaluate the expression of an `#if`."""

import re
from functools import cache, lru_cache
from typing import Any

from factran.extract.source import limits
from factran.extract.source.expansion import Expander
from factran.extract.source.macros import NAME
from factran.store.errors import Location

_DEFINED = re.compile(rf"\bdefined\b\s*+(?:\(\s*+({NAME})\s*+\)|({NAME}))")
_UNDEFINED_NAME = re.compile(rf"('[^']*+')|\b{NAME}")
_SHIFT_OPERAND_END = re.compile(r"[()<>=&|^?:,]|!=|$")
_FORTRAN_SPELLINGS = {
    ".and.": "&&",
    ".or.": "||",
    ".not.": "!",
    ".true.": "1",
    ".false.": "0",
    ".eq.": "==",
    ".ne.": "!=",
    "/=": "!=",
    ".lt.": "<",
    ".le.": "<=",
    ".gt.": ">",
    ".ge.": ">=",
}
_FORTRAN_SPELLING = re.compile(
    "|".join(map(re.escape, _FORTRAN_SPELLINGS)), re.IGNORECASE | re.ASCII
)


def holds(expression: str, expander: Expander, place: Location) -> bool | None:
    """Whether the expression is true, or None if it has no value."""

    def settle_defined(text: str) -> str:
        return _DEFINED.sub(lambda use: f" {int((use[1] or use[2]) in expander.macros)} ", text)

    text = settle_defined(expander.expand_text(settle_defined(expression), place))
    text = _FORTRAN_SPELLING.sub(lambda found: f" {_FORTRAN_SPELLINGS[found[0].lower()]} ", text)
    value = _value(_UNDEFINED_NAME.sub(lambda found: found[1] or "0", text).strip())
    return None if value is None else value != 0


@lru_cache(maxsize=1024)
def _value(text: str) -> int | None:
    if text in ("0", "1"):
        return int(text)
    if len(text) > limits.CONDITION_CHARACTERS or not _shifts_are_small(text):
        return None
    try:
        return int(_evaluator()(text).value())
    # pcpp reports a bad expression with whatever exception its parts happen to raise.
    except Exception:
        return None


def _shifts_are_small(text: str) -> bool:
    """pcpp shifts unbounded integers, so a huge count would take all the memory."""
    for shift in reversed(list(re.finditer("<<", text))):
        depth = 0
        for token in _SHIFT_OPERAND_END.finditer(text, shift.end()):
            if token[0] == "(" or (depth and token[0]):
                depth += (token[0] == "(") - (token[0] == ")")
                continue
            count = _value(text[shift.end() : token.start()])
            if count is None or not 0 <= count < 64:
                return False
            break
    return True


@cache
def _evaluator() -> Any:
    from pcpp.evaluator import Evaluator

    return Evaluator()
