"""The symbolic values of intrinsic functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import prod
from typing import TYPE_CHECKING

from factran.solvers.algebra import integers, logic, scalars
from factran.solvers.algebra.values import ONE, ZERO, Value, node
from factran.solvers.model.records import Node
from factran.solvers.symbolic.operations import SORTS, converted
from factran.solvers.symbolic.references import Bounds
from factran.solvers.symbolic.state import PRESENCE, Key

if TYPE_CHECKING:
    from factran.solvers.symbolic.evaluate import Evaluator

_ON_INTEGERS: dict[str, Callable[..., Value]] = {
    "max": lambda *values: integers.maximum(values),
    "min": lambda *values: integers.minimum(values),
    "abs": integers.absolute,
    "mod": integers.remainder,
    "modulo": integers.modulo,
    "dim": lambda *values: integers.maximum([ZERO, values[0] - values[1]]),
    "iand": partial(integers.bitwise, "iand"),
    "ior": partial(integers.bitwise, "ior"),
    "ieor": partial(integers.bitwise, "ieor"),
}
_SPECIFICS = {"max0": "max", "min0": "min", "iabs": "abs", "dabs": "abs", "idim": "dim"}
_CONVERSIONS = frozenset(["int", "ifix", "idint", "real", "float", "dfloat", "dble", "sngl"])
# Equal arguments give equal results, and that is all that is used of these.
_UNINTERPRETED = frozenset(
    """nint idnint ceiling floor sign isign ishft shiftl shiftr lshift rshift not btest len_trim
    sqrt dsqrt log dlog log10 exp dexp max min""".split()  # noqa: SIM905
)


def intrinsic(x: Node, evaluator: Evaluator) -> Value | None:
    name = _SPECIFICS.get(x.value, x.value)
    if name in ("size", "lbound", "ubound"):
        return _inquiry(name, x, evaluator)
    if name == "present":
        access = x.operands[0].access if x.operands else None
        return evaluator.read(Key(PRESENCE, access.variable.id), "logical") if access else None
    # Keywords may come in any order, and those of these functions sort into the right one.
    operands = sorted((each for each in x.operands if each.role != "kind"), key=lambda n: n.role)
    values = [value for each in operands if (value := evaluator.value(each))]
    if not values or len(values) < len(operands):
        return None
    if name in _ON_INTEGERS and x.type == "integer" and all(v.sort == "integer" for v in values):
        is_binary = name not in ("max", "min", "abs")
        return _ON_INTEGERS[name](*values) if not is_binary or len(values) == 2 else None
    if name in _CONVERSIONS:
        return converted(values[0], operands[0], x.type, x.type_kind)
    if name == "abs" and operands[0].type == "real":
        return scalars.arithmetic("abs", x.type_kind, (values[0],))
    if name in ("ichar", "iachar") and values[0].sort == "character":
        return scalars.character_code(values[0])
    if name == "merge" and len(values) == 3 and values[0].sort == values[2].sort:
        if_false, mask, if_true = values
        return logic.choice(mask, if_true, if_false) if mask.sort == "logical" else None
    if name in _UNINTERPRETED:
        kinds = tuple(each.type_kind for each in (x, *operands))
        return node("function", SORTS[x.type], tuple(values), (name, kinds))
    return None


def _inquiry(name: str, x: Node, evaluator: Evaluator) -> Value | None:
    array, dim = x.operand("array"), x.operand("dim")
    reference = evaluator.reference(array) if array else None
    if reference is None:
        return None
    bounds = reference.own_bounds()
    if dim is None:
        extents = [each.extent for each in bounds if each.extent]
        is_known = name == "size" and len(extents) == len(bounds)
        return prod(extents, start=ONE) if is_known else None
    if dim.constant is None or not 1 <= dim.constant <= len(bounds):
        return None
    return _bound(name, bounds[dim.constant - 1])


def _bound(name: str, bounds: Bounds) -> Value | None:
    """An empty dimension has the bounds 1 and 0."""
    lower, upper, extent = bounds
    if name == "size" or lower is ONE:
        return ONE if name == "lbound" else extent
    if lower is None or upper is None or extent is None:
        return None
    has_elements = logic.at_most(lower, upper)
    return logic.choice(has_elements, *((lower, ONE) if name == "lbound" else (upper, ZERO)))
