"""Rows and literals as the text of a rule, with values in place of the variables that have one."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from math import isfinite
from typing import Any

from factran.solvers.datalog.expressions import shortest_float
from factran.solvers.datalog.program import name_of
from factran.solvers.datalog.syntax import (
    Aggregate,
    Atom,
    Constant,
    Literal,
    Operation,
    Term,
    Variable,
)

_SPECIAL = re.compile(r'["\\\x00-\x1f\x7f-\x9f]')
_FUNCTIONS = ("cat", "min", "max", "range", "strlen", "substr", "to_")


def value_text(value: Any) -> str:
    if isinstance(value, str):
        escaped = _SPECIAL.sub(lambda c: r"\"" if c[0] == '"' else repr(c[0])[1:-1], value)
        return f'"{escaped}"'
    if isinstance(value, float) and isfinite(value):
        # The rule language has no exponents.
        digits = format(Decimal(repr(shortest_float(value))), "f")
        return digits if "." in digits else f"{digits}.0"
    return "_" if value is None else str(value)


def row_text(key: str, row: Sequence[Any]) -> str:
    return f"{_name(key)}({', '.join(map(value_text, row))})"


def _name(key: str) -> str:
    return name_of(key).partition("#")[0]


def literal_text(literal: Literal, values: Mapping[str, Any]) -> str:
    arguments = [term_text(term, values) for term in literal.arguments]
    if isinstance(literal, Atom):
        return f"{'!' * literal.negated}{_name(literal.relation)}({', '.join(arguments)})"
    if literal.operator.endswith(("match", "contains")):
        return f"{literal.operator}({', '.join(arguments)})"
    return f" {literal.operator} ".join(arguments)


def term_text(term: Term, values: Mapping[str, Any]) -> str:
    match term:
        case Variable():
            return value_text(values[term.name]) if term.name in values else term.written or "_"
        case Constant():
            return value_text(term.value)
        case Aggregate():
            target = f" {term_text(term.target, values)}" if term.target else ""
            body = ", ".join(literal_text(literal, values) for literal in term.body)
            return f"{term.function}{target} : {{ {body} }}"
        case Operation() if term.operator.startswith(_FUNCTIONS):
            return f"{term.operator}({', '.join(term_text(t, values) for t in term.arguments)})"
        case Operation():
            operands = [_operand(each, values) for each in term.arguments]
            prefix = "-" if term.operator == "negate" else f"{term.operator} "
            return f" {term.operator} ".join(operands) if operands[1:] else prefix + operands[0]
    return "_"


def _operand(term: Term, values: Mapping[str, Any]) -> str:
    is_compound = isinstance(term, Operation) and not term.operator.startswith(_FUNCTIONS)
    return f"({term_text(term, values)})" if is_compound else term_text(term, values)
