"""The values of expressions whose operands are known. None stands for what is not."""

import ast
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from factran.codegen.expressions import Expression
from factran.extract.library.division import truncated
from factran.solvers.algebra.scalars import COMPARISONS

Value = int | bool | str | float
"""A real number is one that every kind of REAL holds exactly."""
Lookup = Callable[[Expression], Value | None]

_LARGEST = 2**31 - 1
_DEEPEST = 100
_SHORT_REAL = re.compile(r"-?\d{0,4}(?:\d|\d\.\d*|\.\d+)(?:[edq][-+]?0?\d)?")
_PLAIN_TEXT = re.compile(r"[\w +*/.,:=<>()-]*", re.ASCII)


_OPERATIONS: dict[tuple[str, int], Callable[..., Value]] = {
    ("+", 1): operator.pos,
    ("-", 1): operator.neg,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): truncated,
    ("abs", 1): abs,
    ("max", 2): max,
    ("min", 2): min,
    ("mod", 2): lambda left, right: left - right * truncated(left, right),
    (".not.", 1): operator.not_,
    (".eqv.", 2): operator.eq,
    (".neqv.", 2): operator.ne,
}


def is_comparison(node: Expression) -> bool:
    return node.kind == "operator" and node.value in COMPARISONS


def parsed(text: str, type_: str) -> Value | None:
    """The value of a literal, as the relations spell it."""
    if type_ == "integer":
        return int(text) if re.fullmatch("-?[0-9]+", text) else None
    if type_ == "real":
        return _exact_real(text.lower())
    if type_ == "character":
        return text if _PLAIN_TEXT.fullmatch(text) else None
    return {".true.": True, ".false.": False}.get(text.lower()) if type_ == "logical" else None


def _exact_real(text: str) -> float | None:
    if not _SHORT_REAL.fullmatch(text):
        return None
    number = Fraction(re.sub("[dq]", "e", text))
    return float(number) if abs(number) < 2**15 and 256 % number.denominator == 0 else None


def spelled(value: Value, kind: int = 4) -> str:
    """A `kind` of 0 is not known."""
    if isinstance(value, str):
        return f"'{value}'"
    if isinstance(value, bool):
        return ".true." if value else ".false."
    return str(value) if kind in (0, 4) or isinstance(value, float) else f"{value}_{kind}"


def value_of(node: Expression, lookup: Lookup, depth: int = 0) -> Value | None:
    """`lookup` is asked first, of every node."""
    if node.rank or depth > _DEEPEST:
        return None
    if (found := lookup(node)) is not None:
        return found
    if node.kind == "literal":
        # Not BOZ, Hollerith, or text of another kind.
        start = {"character": "['\"]", "integer": r"[\d\s]+(?:_|$)"}.get(node.type, "")
        return parsed(node.value, node.type) if re.match(start, node.text) else None
    if node.kind == "substring":
        return _substring(node, lambda part: value_of(part, lookup, depth + 1))
    if node.kind == "operator" and node.value in (".and.", ".or."):
        return _connected(node, lambda part: value_of(part, lookup, depth + 1))
    is_ordered = node.kind != "intrinsic" or "=" not in node.text
    if node.kind not in ("operator", "intrinsic", "parentheses") or not is_ordered:
        return None
    operands: list[Value] = []
    for operand in reversed(node.operands):
        if (value := value_of(operand, lookup, depth + 1)) is None:
            return None
        operands.insert(0, value)
    return operands[0] if node.kind == "parentheses" else _applied(node.value, operands)


def _substring(node: Expression, value: Lookup) -> str | None:
    text, limits = value(node.operands[0]), node.operands[-1]
    if not isinstance(text, str):
        return None
    owner = limits if limits.kind == "range" else node
    lower, upper = owner.operand("lower"), owner.operand("upper")
    first, last = value(lower) if lower else 1, value(upper) if upper else len(text)
    if isinstance(first, int) and isinstance(last, int) and 0 < first <= last <= len(text):
        return text[first - 1 : last]
    return None


def _connected(node: Expression, value: Lookup) -> bool | None:
    """One operand may settle AND or OR, unless the other calls a function."""
    values, settling = [value(each) for each in node.operands], node.value == ".or."
    unknown = [each for each, found in zip(node.operands, values, strict=True) if found is None]
    if any(part.kind in ("call", "intrinsic") for each in unknown for part in each.nodes()):
        return None
    return settling if settling in values else None if unknown else not settling


def _applied(name: str, operands: Sequence[Any]) -> Value | None:
    if name == "trim":
        return str(operands[0]).rstrip()
    is_exact = name in COMPARISONS or len(operands) == 1
    if not is_exact and any(isinstance(each, float) for each in operands):
        return None
    if any(isinstance(each, str) for each in operands):
        is_equality = name in ("==", "/=") and all(isinstance(each, str) for each in operands)
        return COMPARISONS[name](*(each.rstrip() for each in operands)) if is_equality else None
    operation = COMPARISONS.get(name) or _OPERATIONS.get((name, len(operands)))
    if not operation or (name in ("/", "mod") and not operands[1]):
        return None
    result: Any = operation(*operands)
    return result if abs(result) <= _LARGEST else None


def holds(condition: str, values: Mapping[str, Value]) -> bool:
    """Whether a loop's condition is surely true when these names have these values."""
    words = {"/=": "!=", ".and.": " and ", ".or.": " or ", ".not.": " not "}
    text = re.sub("|".join(map(re.escape, words)), lambda found: words[found[0]], condition.lower())
    try:
        return _evaluated(ast.parse(text.strip(), mode="eval").body, values) is True
    except SyntaxError:
        return False


_SPELLINGS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.USub: "-",
    ast.Not: ".not.",
    ast.Eq: "==",
    ast.NotEq: "/=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}


def _evaluated(node: ast.expr, values: Mapping[str, Value]) -> Value | None:
    match node:
        case ast.Constant(int(value)):
            return value
        case ast.Name(name):
            return values.get(name)
        case ast.BoolOp(connective, terms):
            results = {_evaluated(each, values) for each in terms}
            settling = isinstance(connective, ast.Or)
            return settling if settling in results else None if None in results else not settling
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
            name, parts = _SPELLINGS.get(type(op), ""), [left, right]
        case ast.UnaryOp(op, operand):
            name, parts = _SPELLINGS.get(type(op), ""), [operand]
        case ast.Call(ast.Name(name), parts):
            pass
        case _:
            return None
    operands = [_evaluated(each, values) for each in parts]
    return None if None in operands else _applied(name, operands)
