"""Integer expressions in subscripts: tidy ones to write, and polynomials to compare."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

from factran.codegen.tokens import Tokens, closing, tokenize

Values = Callable[[str], str | None]
"""Gives an expression that a name is known to equal."""
Polynomial = dict[tuple[str, ...], int]
"""Coefficients by sorted factors."""

_OPERATORS = frozenset(["+", "-", "*", "/", "**"])


@dataclass(frozen=True, slots=True)
class Sum:
    """Terms with their coefficients. The empty term is 1, and no other is looked into."""

    terms: tuple[tuple[str, int], ...] = ()

    @classmethod
    def of(cls, text: str | int) -> Self:
        return cls._gathered(_terms(tokenize(str(text)), 1))

    @classmethod
    def _gathered(cls, terms: Iterator[tuple[str, int]]) -> Self:
        totals: Counter[str] = Counter()
        for term, coefficient in terms:
            totals[term] += coefficient
        return cls(tuple((term, total) for term, total in totals.items() if total))

    @property
    def constant(self) -> int | None:
        return None if any(term for term, _ in self.terms) else dict(self.terms).get("", 0)

    def __add__(self, other: "Sum | int") -> "Sum":
        more = (("", other),) if isinstance(other, int) else other.terms
        return self._gathered(iter((*self.terms, *more)))

    def __sub__(self, other: "Sum | int") -> "Sum":
        return self + (-other if isinstance(other, int) else other * Sum.of(-1))

    def __mul__(self, other: "Sum") -> "Sum":
        for one, factor in ((self, other.constant), (other, self.constant)):
            if factor is not None:
                return self._gathered((term, each * factor) for term, each in one.terms)
        return Sum(((f"{self.factor}*{other.factor}", 1),))

    @property
    def factor(self) -> str:
        """Its text as an operand of `*`."""
        text = str(self)
        return text if not {*_outer_marks(text)} - {"*"} else f"({text})"

    @property
    def divisor(self) -> str:
        return operand(str(self))

    def __str__(self) -> str:
        text = ""
        for term, coefficient in sorted(self.terms, key=lambda each: (each[1] < 0, not each[0])):
            size = abs(coefficient)
            scaled = f"{size}*{Sum(((term, 1),)).factor}" if term and size > 1 else term
            text += ("-" if coefficient < 0 else "+") + (scaled or str(size))
        return text.removeprefix("+") or "0"


def operand(text: str) -> str:
    """In parentheses if it has an operator outside them."""
    return f"({text})" if any(_outer_marks(text)) else text


def _outer_marks(text: str) -> Iterator[str]:
    tokens, index = tokenize(text), 0
    while index < len(tokens):
        if tokens[index].text in ("(", "["):
            index = closing(tokens, index)
        elif tokens[index].role == "mark" and tokens[index].text != "%":
            yield tokens[index].text
        index += 1


def _cut(tokens: Tokens, marks: tuple[str, ...]) -> Iterator[tuple[str, Tokens]]:
    """The operands of these operators outside brackets, each with the one before it."""
    mark, first, index = marks[0], 0, 0
    while index < len(tokens):
        text = tokens[index].text
        if text in ("(", "["):
            index = closing(tokens, index)
        elif text in marks and (index == 0 or tokens[index - 1].text not in _OPERATORS):
            if index:
                yield mark, tokens[first:index]
            mark, first = text, index + 1
        index += 1
    yield mark, tokens[first:]


def _is_enclosed(tokens: Tokens) -> bool:
    """Whether it is plain arithmetic in parentheses."""
    if len(tokens) < 3 or tokens[0].text != "(" or closing(tokens, 0) < len(tokens) - 1:
        return False
    return tokens[1].text != "/" and not _has_defined_operator(tokens[1:-1])


def _has_defined_operator(tokens: Tokens) -> bool:
    return any(mark.startswith(".") for mark in _outer_marks(_text(tokens)))


def _text(tokens: Tokens) -> str:
    return "".join(each.text for each in tokens)


def _terms(tokens: Tokens, sign: int) -> Iterator[tuple[str, int]]:
    if _has_defined_operator(tokens):
        yield f"({_text(tokens)})", sign
        return
    for mark, term in _cut(tokens, ("+", "-")):
        signed, text = sign if mark == "+" else -sign, _text(term)
        if _is_enclosed(term):
            yield from _terms(term[1:-1], signed)
        else:
            yield ("", signed * int(text)) if text.isdigit() else (text, signed)


def polynomial(expression: Sum | str, values: Values) -> Polynomial:
    total: Counter[tuple[str, ...]] = Counter()
    for term, coefficient in Sum.of(str(expression)).terms:
        product: Polynomial = {(): 1}
        for mark, factor in _cut(tokenize(term), ("*", "/")) if term else ():
            right = _factor(factor, values)
            product = _product(product, right) if mark == "*" else _quotient(product, right)
        for factors, each in product.items():
            total[factors] += coefficient * each
    return {factors: coefficient for factors, coefficient in total.items() if coefficient}


def constant(expression: Sum | str, values: Values) -> int | None:
    return _constant(polynomial(expression, values))


def _constant(terms: Polynomial) -> int | None:
    return None if any(terms) else terms.get((), 0)


def _factor(tokens: Tokens, values: Values) -> Polynomial:
    text = _text(tokens).lower()
    if _is_enclosed(tokens):
        return polynomial(text[1:-1], values)
    if text.isdigit():
        return {(): int(text)}
    known = values(text) if len(tokens) == 1 else None
    return {(text,): 1} if known is None else polynomial(known, values)


def _product(left: Polynomial, right: Polynomial) -> Polynomial:
    total: Counter[tuple[str, ...]] = Counter()
    for one, first in left.items():
        for other, second in right.items():
            total[tuple(sorted(one + other))] += first * second
    return total


def _quotient(left: Polynomial, right: Polynomial) -> Polynomial:
    dividend, divisor = _constant(left), _constant(right)
    if dividend is not None and divisor is not None and dividend >= 0 < divisor:
        return {(): dividend // divisor}
    return {(f"{sorted(left.items())}/{sorted(right.items())}",): 1}
