"""The values of expressions whose operands are known. None stands for what is not."""

import ast
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from factran.codegen.expressions import Expression

Value = int | bool | str
Lookup = Callable[[Expression], Value | None]

_LARGEST = 2**31 - 1
_DEEPEST = 100
_PLAIN_TEXT = re.compile(r"[\w +*/.,:=<>()-]*", re.ASCII)


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "/=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPERATIONS: dict[tuple[str, int], Callable[..., Value]] = {
    ("+", 1): operator.pos,
    ("-", 1): operator.neg,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): _quotient,
    ("abs", 1): abs,
    ("max", 2): max,
    ("min", 2): min,
    ("mod", 2): lambda left, right: left - right * _quotient(left, right),
    (".not.", 1): operator.not_,
    (".and.", 2): operator.and_,
    (".or.", 2): operator.or_,
    (".eqv.", 2): operator.eq,
    (".neqv.", 2): operator.ne,
}


def is_comparison(node: Expression) -> bool:
    return node.kind == "operator" and node.value in _COMPARISONS


def parsed(text: str, type_: str) -> Value | None:
    """The value of a literal, as the relations spell it."""
    if type_ == "integer":
        return int(text) if re.fullmatch("-?[0-9]+", text) else None
    if type_ == "character":
        return text if _PLAIN_TEXT.fullmatch(text) else None
    return {".true.": True, ".false.": False}.get(text.lower()) if type_ == "logical" else None


def spelled(value: Value, kind: int = 4) -> str:
    if isinstance(value, str):
        return f"'{value}'"
    if isinstance(value, bool):
        return ".true." if value else ".false."
    return str(value) if kind == 4 else f"{value}_{kind}"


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
    is_ordered = node.kind != "intrinsic" or "=" not in node.text
    if node.kind not in ("operator", "intrinsic", "parentheses") or not is_ordered:
        return None
    operands: list[Value] = []
    for operand in reversed(node.operands):
        if (value := value_of(operand, lookup, depth + 1)) is None:
            return None
        operands.insert(0, value)
    return operands[0] if node.kind == "parentheses" else _applied(node.value, operands)


def _applied(name: str, operands: Sequence[Any]) -> Value | None:
    if any(isinstance(each, str) for each in operands):
        is_equality = name in ("==", "/=") and all(isinstance(each, str) for each in operands)
        return _COMPARISONS[name](*(each.rstrip() for each in operands)) if is_equality else None
    operation = _COMPARISONS.get(name) or _OPERATIONS.get((name, len(operands)))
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
