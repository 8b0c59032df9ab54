"""Compares two programs' text, taking numbers as Fortran writes them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from itertools import zip_longest

_NUMBER = re.compile(
    r"""( [-+]? (?:
        # An exponent of three digits takes the place of its letter.
        (?: \d+\.\d* | \.\d+ ) (?: [edq][-+]?\d{1,5} | [-+]\d{3}(?![\d.]) )?
      | \d+ (?: [edq][-+]\d{1,5} )?
      | (?<![a-z]) (?: nan | infinity | inf ) (?![a-z])
    ) )""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
_INTEGER = re.compile(r"[-+]?\d+")
_EXPONENT = re.compile(r"[dq]|(?<=[\d.])(?=[-+])")
_EXACT = Context(prec=60, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])
# Which flags are set depends on which thread did the arithmetic.
_RUNTIME_NOTE = "Note: The following floating-point exceptions are signalling"


@dataclass(frozen=True)
class Leniency:
    relative: float
    absolute: float
    ignored: Sequence[re.Pattern[str]]


@dataclass(frozen=True)
class Line:
    number: int
    text: str


@dataclass(frozen=True)
class Difference:
    one: Line | None
    other: Line | None
    """None where the text has ended."""
    detail: str = ""


@dataclass(frozen=True)
class Comparison:
    lines: int
    """How many agree."""
    difference: Difference | None


def compare(one: Iterable[str], other: Iterable[str], leniency: Leniency) -> Comparison:
    count = 0
    for first, second in zip_longest(_kept(one, leniency), _kept(other, leniency)):
        if first is None or second is None:
            return Comparison(count, Difference(first, second))
        if (detail := _mismatch(first.text, second.text, leniency)) is not None:
            return Comparison(count, Difference(first, second, detail))
        count += 1
    return Comparison(count, None)


def _kept(lines: Iterable[str], leniency: Leniency) -> Iterator[Line]:
    for number, line in enumerate(lines, 1):
        text = line.rstrip("\r\n")
        is_ignored = any(pattern.search(text) for pattern in leniency.ignored)
        if not is_ignored and not text.startswith(_RUNTIME_NOTE):
            yield Line(number, text)


def _mismatch(one: str, other: str, leniency: Leniency) -> str | None:
    """None if they agree. A number's width moves the text around it, so blanks count as one."""
    if one == other:
        return None
    first, second = _NUMBER.split(one), _NUMBER.split(other)
    if [each.split() for each in first[::2]] != [each.split() for each in second[::2]]:
        return ""
    for a, b in zip(first[1::2], second[1::2], strict=True):
        if a != b and (detail := _distance(a, b, leniency)) is not None:
            return detail
    return None


def _distance(one: str, other: str, leniency: Leniency) -> str | None:
    a, b = _value(one), _value(other)
    if (a.is_nan() and b.is_nan()) or a == b:
        return None
    is_count = _INTEGER.fullmatch(one) and _INTEGER.fullmatch(other)
    if is_count or not (a.is_finite() and b.is_finite()):
        return ""
    with localcontext(_EXACT):
        gap = abs(a - b)
        relative = gap / max(abs(a), abs(b))
    if relative <= Decimal(repr(leniency.relative)) or gap <= Decimal(repr(leniency.absolute)):
        return None
    return f"{one} and {other} differ by {gap:.1e}, or {relative:.1e} of the larger"


def _value(text: str) -> Decimal:
    return Decimal(_EXPONENT.sub("e", text.lower()))
