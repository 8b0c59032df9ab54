"""Replacing the leaves of values, and simplifying what results."""

from collections.abc import Callable, Mapping

from factran.solvers.algebra import integers, logic, scalars
from factran.solvers.algebra.values import Monomial, Number, Value, node, polynomial, remembered


class Substitution:
    """Replaces each leaf by what `replace` gives for it. It remembers its results."""

    def __init__(self, replace: Callable[[Value], Value]) -> None:
        self._replace = replace
        self._known: dict[Value, Value] = {}

    def __call__(self, value: Value) -> Value:
        if not value.leaves:
            return value
        result = self._known.get(value)
        if result is None:
            result = self._known[value] = self._rewrite(value)
        return result

    def _rewrite(self, value: Value) -> Value:
        if value.op == "leaf":
            return self._replace(value)
        if value.op == "choice" and (condition := self(value.operands[0])).is_constant:
            return self(value.operands[1 if condition.data else 2])
        return rebuilt(value, tuple(map(self, value.operands)))


def replacing(replacements: Mapping[Value, Value]) -> Substitution:
    return Substitution(lambda leaf: replacements.get(leaf, leaf))


def rebuilt(value: Value, operands: tuple[Value, ...]) -> Value:
    """`value` with other operands."""
    return value if operands == value.operands else _with_operands(value, operands)


@remembered
def _with_operands(value: Value, operands: tuple[Value, ...]) -> Value:
    op, data = value.op, value.data
    if op == "sum":
        return _expanded(value, dict(zip(value.operands, operands, strict=True)))
    if op in _SIMPLE:
        return _SIMPLE[op](*operands)
    if op in _VARIADIC:
        return _VARIADIC[op](operands)
    match op:
        case "compare":
            return scalars.comparison(data, *operands)
        case "arithmetic":
            return scalars.arithmetic(data[0], data[1], operands)
        case "to_real":
            return scalars.to_real(operands[0], data)
        case "fitted":
            return scalars.fitted(operands[0], data)
        case "viewed":
            return scalars.viewed(data, value.sort, operands)
        case _ if op in integers.BITWISE:
            return integers.bitwise(op, *operands)
    return node(op, value.sort, operands, data)


def _expanded(value: Value, replacements: Mapping[Value, Value]) -> Value:
    terms: dict[Monomial, Number] = {}
    for monomial, factor in value.terms.items():
        if not monomial:
            terms[()] = terms.get((), 0) + factor
            continue
        product = replacements[monomial[0]]
        for atom in monomial[1:]:
            product = product * replacements[atom]
        for part, each in product.terms.items():
            terms[part] = terms.get(part, 0) + factor * each
    return polynomial(terms)


_SIMPLE: dict[str, Callable[..., Value]] = {
    "nonnegative": logic.nonnegative,
    "zero": logic.is_zero,
    "not": logic.negation,
    "choice": logic.choice,
    "quotient": integers.quotient,
    "mod": integers.remainder,
    "modulo": integers.modulo,
    "abs": integers.absolute,
    "power": integers.power,
    "to_integer": scalars.to_integer,
    "ichar": scalars.character_code,
}
_VARIADIC: dict[str, Callable[[tuple[Value, ...]], Value]] = {
    "and": logic.conjunction,
    "or": logic.disjunction,
    "max": integers.maximum,
    "min": integers.minimum,
}
