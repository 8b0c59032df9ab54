"""The types of operations, intrinsic and defined, and the values of constant integer ones."""

from collections.abc import Sequence

from factran.extract.library.division import truncated
from factran.extract.library.types import UNKNOWN, Type
from factran.extract.link.generics import Candidate, Fit, associate, choose, operator_candidates
from factran.extract.link.invocations import elemental_rank, invocation
from factran.extract.link.symbols import Scope
from factran.extract.link.terms import Term
from factran.extract.syntax.expressions import Expression

_NUMERIC = {"integer": 0, "real": 1, "complex": 2}
_ARITHMETIC = frozenset(["+", "-", "*", "/", "**"])
_COMPARISONS = frozenset(["==", "/=", "<", "<=", ">", ">="])
_LOGICAL = frozenset([".not.", ".and.", ".or.", ".eqv.", ".neqv."])
_INTRINSIC = _ARITHMETIC | _COMPARISONS | _LOGICAL | {"//"}
_LARGEST_CONSTANT = 1 << 127


def operation(operator: str, operands: Sequence[Term], span: Expression, scope: Scope) -> Term:
    left, right = operands[0], operands[-1]
    type_ = _intrinsic_type(operator, left.type, right.type, scope)
    ranks_conform = left.rank == right.rank or left.rank <= 0 or right.rank <= 0
    if type_ is None or not ranks_conform:
        may_be_intrinsic = operator in _INTRINSIC and not _has_derived(operands)
        defined = defined_call(f"operator({operator})", operands, may_be_intrinsic, span, scope)
        if defined:
            return defined
    if type_ is None:
        type_ = Type("logical", scope.kinds.integer) if operator in _COMPARISONS else UNKNOWN
    rank = left.rank if left.rank == right.rank else elemental_rank(operands)
    named = [("operand", operand) for operand in operands]
    term = Term("operator", operator, span.start, span.end, type_, rank, named)
    if left.constant is not None and right.constant is not None:
        term.constant = _fold(operator, left.constant if len(operands) == 2 else 0, right.constant)
    return term


def defined_assignment(target: Term, value: Term, span: Expression, scope: Scope) -> Term | None:
    """The call that an assignment stands for, or None if it is intrinsic."""
    left, right = target.type.base, value.type.base
    is_plain = left == right or (left in _NUMERIC and right in _NUMERIC)
    if is_plain and left not in ("", "derived") and value.rank in (0, target.rank):
        return None
    may_be_intrinsic = is_plain or not _has_derived([target, value]) or not left or not right
    return defined_call("assignment(=)", [target, value], may_be_intrinsic, span, scope)


def defined_call(
    generic: str, operands: Sequence[Term], may_be_intrinsic: bool, span: Expression, scope: Scope
) -> Term | None:
    """None means the intrinsic operation. One that has no visible definition is unknown."""
    chosen, fit = choose(operator_candidates(generic, operands, scope), scope.program)
    arguments = [("", operand) for operand in operands]
    if fit is Fit.NO:
        if may_be_intrinsic:
            return None
        chosen = [Candidate(None, None, associate(arguments, None))]
    kind = generic.partition("(")[0]
    is_open = may_be_intrinsic and fit is not Fit.YES
    term = invocation(chosen, arguments, kind, span, scope, is_open)
    term.value = generic
    return term


def _has_derived(operands: Sequence[Term]) -> bool:
    return any(operand.type.base == "derived" for operand in operands)


def _intrinsic_type(operator: str, left: Type, right: Type, scope: Scope) -> Type | None:
    """None if the intrinsic operator is not known to take such operands."""
    is_numeric = left.base in _NUMERIC and right.base in _NUMERIC
    kinds_differ = left.kind != right.kind and left.kind and right.kind
    is_character = left.base == right.base == "character" and not kinds_differ
    if operator in _ARITHMETIC and is_numeric:
        return left if left == right else _wider(left, right)
    if operator in _COMPARISONS and (is_numeric or is_character):
        is_unordered = "complex" in (left.base, right.base) and operator not in ("==", "/=")
        return None if is_unordered else Type("logical", scope.kinds.integer)
    if operator in _LOGICAL and left.base == right.base == "logical":
        return _wider(left, right)
    return left if operator == "//" and is_character else None


def _wider(left: Type, right: Type) -> Type:
    if (left.base == "integer") != (right.base == "integer"):
        return right if left.base == "integer" else left
    base = "complex" if right.base == "complex" else left.base
    return Type(base, max(left.kind, right.kind) if left.kind and right.kind else 0)


def _fold(operator: str, left: int, right: int) -> int | None:
    match operator:
        case "+":
            value = left + right
        case "-":
            value = left - right
        case "*":
            value = left * right
        case "/" if right:
            value = truncated(left, right)
        case "**" if 0 <= right < 128:
            value = left**right
        case _:
            return None
    return value if abs(value) < _LARGEST_CONSTANT else None
