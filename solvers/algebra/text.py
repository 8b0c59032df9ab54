"""Values as Fortran text."""

import re
from collections.abc import Callable
from math import lcm

from factran.solvers.algebra.scalars import real
from factran.solvers.algebra.values import Monomial, Number, Value, polynomial

Namer = Callable[[Value], str | None]
"""Gives the text for a leaf, or for any other value that has a name, or else None."""

_PRIMARY, _POWER, _PRODUCT, _SUM, _COMPARISON, _NOT, _AND, _OR = range(8)


class UnnamedError(Exception):
    """A part of the value has no name, and no form in Fortran."""


class Printer:
    def __init__(self, name_of: Namer) -> None:
        self._name_of = name_of
        self._known: dict[Value, tuple[str, int]] = {}

    def __call__(self, value: Value, loosest: int = _OR) -> str:
        if value not in self._known:
            name = None if value.is_constant else self._name_of(value)
            self._known[value] = (name, _PRIMARY) if name else self._spell(value)
        text, level = self._known[value]
        return f"({text})" if level > loosest else text

    def or_none(self, value: Value) -> str | None:
        """None if some part of it has no name, or needs a kind that not every compiler has."""
        try:
            text = self(value)
        except UnnamedError:
            return None
        return None if re.search(r"\b\d+_16\b", text) else text

    def _spell(self, value: Value) -> tuple[str, int]:
        op, operands = value.op, value.operands
        match op:
            case "constant":
                text = _literal(value.data) if value.sort == "integer" else constant_text(value)
                return text, _SUM if text.startswith("-") else _PRIMARY
            case "sum":
                return self._sum(value)
            case "nonnegative" | "zero":
                return self._test(operands[0], ">=" if op == "nonnegative" else "=="), _COMPARISON
            case "not":
                return self._negation(operands[0])
            case "and" | "or":
                level = _AND if op == "and" else _OR
                return f" .{op}. ".join(sorted(self(each, _NOT) for each in operands)), level
            case "compare":
                return f" {value.data} ".join(self(each, _SUM) for each in operands), _COMPARISON
            case "quotient":
                return f"{self(operands[0], _PRODUCT)}/{self(operands[1], _POWER)}", _PRODUCT
            case "power":
                return f"{self(operands[0], _PRIMARY)}**{self(operands[1], _PRIMARY)}", _POWER
            case "arithmetic":
                return self._arithmetic(value.data[0], operands)
            case "choice":
                return self._call("merge", (operands[1], operands[2], operands[0])), _PRIMARY
            case "max" | "min":
                return f"{op}({', '.join(sorted(map(self, operands)))})", _PRIMARY
            case "to_real":
                return f"real({self(operands[0])}, {value.data})", _PRIMARY
            case "to_integer":
                return self._call("int", operands), _PRIMARY
            case "mod" | "modulo" | "abs" | "iand" | "ior" | "ieor" | "ichar":
                return self._call(op, operands), _PRIMARY
            case "function":
                return self._call(value.data[0], operands), _PRIMARY
            case "element":
                return self._call(self(operands[0]), operands[1:]), _PRIMARY
        raise UnnamedError(value)

    def _call(self, name: str, operands: tuple[Value, ...]) -> str:
        return f"{name}({', '.join(map(self, operands))})"

    def _negation(self, operand: Value) -> tuple[str, int]:
        if operand.op == "zero" and not self._name_of(operand):
            return self._test(operand.operands[0], "/="), _COMPARISON
        return f".not. {self(operand, _PRIMARY)}", _NOT

    def _arithmetic(self, op: str, operands: tuple[Value, ...]) -> tuple[str, int]:
        if op == "abs":
            return self._call(op, operands), _PRIMARY
        if op == "negate":
            return f"-{self(operands[0], _PRODUCT)}", _SUM
        level, gap = (_SUM, " ") if op in "+-" else (_PRODUCT, "")
        return f"{self(operands[0], level)}{gap}{op}{gap}{self(operands[1], level - 1)}", level

    def _sum(self, value: Value) -> tuple[str, int]:
        fractional = {m: factor for m, factor in value.terms.items() if factor.denominator > 1}
        terms = [
            (factor < 0, not monomial, self._product(monomial, max(factor, -factor)))
            for monomial, factor in value.terms.items()
            if monomial not in fractional
        ]
        if fractional:
            # The rest is whole, so this division is exact.
            divisor = lcm(*(factor.denominator for factor in fractional.values()))
            dividend = self(polynomial(fractional) * divisor, _PRIMARY)
            terms.append((False, False, f"{dividend}/{_literal(divisor)}"))
        if any(not is_negative and not is_constant for is_negative, is_constant, _ in terms):
            terms.sort(key=lambda term: (term[1], term[0], term[2].lstrip("0123456789*")))
        else:
            terms.sort()
        text = "".join(f" {'-' if is_negative else '+'} {part}" for is_negative, _, part in terms)
        is_product = len(terms) == 1 and text[1] == "+"
        return text[3:] if text[1] == "+" else f"-{text[3:]}", _PRODUCT if is_product else _SUM

    def _product(self, monomial: Monomial, factor: Number) -> str:
        if len(monomial) == 1 and factor == 1:
            return self(monomial[0], _PRODUCT)
        parts = sorted(
            self(atom, _POWER)
            if (n := monomial.count(atom)) == 1
            else f"{self(atom, _PRIMARY)}**{n}"
            for atom in dict.fromkeys(monomial)
        )
        return "*".join(parts if factor == 1 and parts else [_literal(factor), *parts])

    def _test(self, value: Value, op: str) -> str:
        """`value op 0`, with each term on the side where it is positive."""
        constant = value.terms.get((), 0)
        left = polynomial({m: factor for m, factor in value.terms.items() if m and factor > 0})
        right = polynomial({m: -factor for m, factor in value.terms.items() if m and factor < 0})
        if op != ">=":
            if right.leaves and self(right) < self(left):
                left, right, constant = right, left, -constant
            return f"{self(left)} {op} {self(right - int(constant))}"
        if not right.terms:
            return f"{self(left)} >= {_literal(-constant)}"
        if constant == -1 and left.terms:
            return f"{self(right)} < {self(left)}"
        return f"{self(right)} <= {self(left + int(constant))}"


def _literal(number: Number) -> str:
    """A default integer has 32 bits."""
    size = max(number, -number)
    return str(number) + ("_16" if size >= 2**63 else "_8" if size >= 2**31 else "")


def constant_text(value: Value) -> str:
    match value.sort:
        case "logical":
            return ".true." if value.data else ".false."
        case "character":
            return "'" + str(value.data).replace("'", "''") + "'"
        case "real":
            return _real_text(value)
    return str(value.data)


def _real_text(value: Value) -> str:
    """The shortest literal that reads back as the same value."""
    number, kind, text = value.data
    if kind == 4:
        shortened = (float(f"{number:.{digits}g}") for digits in range(1, 10))
        text = repr(next(each for each in shortened if real(each, 4) is value))
    digits, _, exponent = str(text).partition("e")
    digits += "" if "." in digits else ".0"
    if kind == 8:
        return f"{digits}d{int(exponent or 0)}"
    return f"{digits}e{int(exponent)}" if exponent else digits
