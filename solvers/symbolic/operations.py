"""Literals, operators and conversions on symbolic values."""

from collections.abc import Sequence

from factran.solvers.algebra import integers, logic, scalars
from factran.solvers.algebra.values import FALSE, TRUE, Sort, Value
from factran.solvers.model.records import Node

SORTS: dict[str, Sort] = {
    "integer": "integer",
    "logical": "logical",
    "real": "real",
    "character": "character",
}


def literal(x: Node) -> Value | None:
    if x.type == "real":
        return scalars.real_literal(x.value, x.type_kind)
    if x.type == "character":
        return scalars.text(x.value) if x.type_kind == 1 else None
    return logic.truth(x.value == ".true.") if x.type == "logical" else None


def fits(value: Value, kind: int) -> bool:
    """Whether an integer constant, or each factor of a sum, lies in the range of its kind."""
    limit = 1 << (8 * (kind or 4) - 1)
    if value.is_constant:
        return bool(-limit <= value.data < limit)
    return all(-limit <= factor <= limit for factor in value.terms.values())


def converted(value: Value | None, source: Node, type_: str, kind: int) -> Value | None:
    """The value of `source`, as assignment to another type or kind leaves it."""
    if value is None:
        return None
    if type_ == "integer" and source.type in ("integer", "real"):
        value = scalars.to_integer(value) if source.type == "real" else value
        return value if fits(value, kind) else None
    if type_ == "real" and source.type in ("integer", "real") and kind:
        is_same = source.type == "real" and source.type_kind == kind
        return value if is_same else scalars.to_real(value, kind)
    return value if type_ == source.type and type_ in ("logical", "character") else None


def operation(x: Node, values: Sequence[Value | None]) -> Value | None:
    op, known = x.value, [value for value in values if value]
    if op in (".and.", ".or.") and (decisive := FALSE if op == ".and." else TRUE) in known:
        return decisive
    if len(known) < len(values):
        return None
    if op in scalars.COMPARISONS:
        return compared(op, x.operands[0], known[0], x.operands[1], known[1])
    if x.type == "integer":
        result = _integer(op, known)
        return result if result and fits(result, x.type_kind) else None
    if x.type == "real":
        return _real(x, known)
    return _logical(op, known) if x.type == "logical" else _concatenated(known)


def compared(op: str, x: Node, left: Value | None, y: Node, right: Value | None) -> Value | None:
    if left is None or right is None:
        return None
    if x.type == y.type == "integer":
        difference = right - left if op.startswith("<") else left - right
        if op in ("==", "/="):
            is_zero = logic.is_zero(difference)
            return is_zero if op == "==" else logic.negation(is_zero)
        return logic.nonnegative(difference if op.endswith("=") else difference - 1)
    if x.type == y.type == "logical":
        return _logical(".eqv.", [left, right]) if op == "==" else None
    if x.type != "character":
        kinds = [each.type_kind for each in (x, y) if each.type == "real"]
        kind = max(kinds) if kinds and all(kinds) else 0
        left, right = converted(left, x, "real", kind), converted(right, y, "real", kind)
    is_alike = left and right and left.sort == right.sort
    return scalars.comparison(op, left, right) if left and right and is_alike else None


def _integer(op: str, values: list[Value]) -> Value | None:
    left, right = values[0], values[-1]
    match op:
        case "+":
            return left + right if len(values) == 2 else left
        case "-":
            return left - right if len(values) == 2 else -left
        case "*":
            return left * right
        case "/":
            return integers.quotient(left, right)
    return integers.power(left, right) if op == "**" else None


def _real(x: Node, values: list[Value]) -> Value | None:
    pairs = zip(values, x.operands, strict=True)
    operands = tuple(filter(None, (converted(*pair, "real", x.type_kind) for pair in pairs)))
    if len(operands) < len(values) or x.value == "**":
        return None
    if len(operands) == 2:
        return scalars.arithmetic(x.value, x.type_kind, operands)
    return scalars.arithmetic("negate", x.type_kind, operands) if x.value == "-" else operands[0]


def _logical(op: str, values: list[Value]) -> Value | None:
    left, right = values[0], values[-1]
    if any(value.sort != "logical" for value in values):
        return None
    match op:
        case ".not.":
            return logic.negation(left)
        case ".and.":
            return logic.conjunction(values)
        case ".or.":
            return logic.disjunction(values)
    same = logic.choose_truth(left, right, logic.negation(right))
    return same if op == ".eqv." else logic.negation(same)


def _concatenated(values: list[Value]) -> Value | None:
    is_constant = all(value.is_constant for value in values)
    return scalars.text("".join(value.data for value in values)) if is_constant else None
