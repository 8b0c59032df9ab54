"""The temporary arrays that gfortran puts on the stack once OpenMP is on: those of constant size.

These are estimates, for stack.dl. What has no constant size goes on the heap, and counts as 0.
"""

import math
from collections.abc import Iterator

from factran.solvers.catalog import Row, Shared
from factran.solvers.model.records import Node, Program, Statement
from factran.solvers.symbolic.analysis import SymbolicAnalysis

_LEAST_KILOBYTES = 64
_LARGEST_KILOBYTES = 1 << 22
_BUILDING = frozenset(["cshift", "eoshift", "matmul", "reshape", "spread"])
"""The run-time library makes their results."""
_TAKING = _BUILDING | {"maxloc", "minloc", "findloc", "pack", "unpack"}
"""It needs their arguments in storage."""
_DESIGNATORS = ("variable", "constant", "index", "component")


def solve(_: str, shared: Shared) -> Iterator[Row]:
    program = shared.get(SymbolicAnalysis).program
    for statement in program.statements.values():
        sizes = (
            _elements(program, x) * x.type_kind * (2 if x.type == "complex" else 1)
            for x in _held(statement)
        )
        if (kilobytes := sum(sizes) // 1024) > _LEAST_KILOBYTES:
            yield statement.id, min(kilobytes, _LARGEST_KILOBYTES)


def _held(statement: Statement) -> set[Node]:
    """The expressions whose values it stores on the way."""
    nodes = [x for each in statement.operands for x in each.walk()]
    held = {x for x in nodes if x.kind == "array" or _is_one_of(x, _BUILDING)}
    passed = [x for x in statement.operands if x.role == "selector"]
    passed += (a for x in nodes if x.kind == "call" or _is_one_of(x, _TAKING) for a in x.operands)
    held.update(x for x in passed if x.rank > 0 and x.kind not in _DESIGNATORS)
    target, value = statement.operand("target"), statement.operand("value")
    if statement.kind == "assignment" and target and value and target.rank > 0:
        if _reads_shifted(target, value):
            held.add(target if value not in held else value)
        elif value.kind != "array":
            held.discard(value)
    return held


def _is_one_of(x: Node, intrinsics: frozenset[str]) -> bool:
    return x.kind == "intrinsic" and x.value in intrinsics


def _reads_shifted(target: Node, x: Node, is_moved: bool = False) -> bool:
    """Whether an element of `x` may need another element of `target` than its own."""
    if x.rank <= 0:
        return False
    if x.kind in _DESIGNATORS:
        is_same = x.access and target.access and x.access.variable is target.access.variable
        return bool(is_same) and (is_moved or _spans(x) != _spans(target))
    is_moved |= _is_one_of(x, _BUILDING | {"transpose"})
    return any(_reads_shifted(target, each, is_moved) for each in x.operands)


def _spans(x: Node) -> list[list[tuple[str, str]]]:
    """The subscripts that select several elements, but for a plain colon."""
    subscripts = x.operands[1:] if x.kind == "index" else ()
    several = (s for s in subscripts if (s.operands if s.kind == "range" else s.rank > 0))
    return [[(each.role, each.value) for each in s.walk()] for s in several]


def _elements(program: Program, x: Node) -> int:
    if x.rank == 0 and x.kind != "implied_do":
        return 1
    if x.kind in ("variable", "constant"):
        return math.prod(_extent(program, x, number, None) for number in range(1, x.rank + 1))
    if x.kind == "index":
        base, *subscripts = x.operands
        return math.prod(
            _extent(program, base, number, s) if s.kind == "range" else _elements(program, s)
            for number, s in enumerate(subscripts, 1)
        )
    if x.kind == "array":
        return sum(_elements(program, each) for each in x.operands)
    if x.kind == "implied_do":
        items = sum(_elements(program, each) for each in x.operands if each.role == "item")
        return items * _count(x.operand("lower"), x.operand("upper"), x.operand("step"))
    if _is_one_of(x, frozenset(["spread", "reshape"])) and (source := x.operand("source")):
        copies = x.operand("ncopies")
        return _elements(program, source) * (_count(None, copies, None) if copies else 1)
    return max((_elements(program, each) for each in x.operands if each.rank == x.rank), default=0)


def _extent(program: Program, base: Node, dimension: int, triplet: Node | None) -> int:
    roles = ("lower", "upper", "stride")
    lower, upper, stride = (triplet.operand(role) if triplet else None for role in roles)
    array = program.variables.get(base.value)
    if base.kind == "component":
        array = program.components.get((base.operands[0].type, base.value))
    if array and array.shape == "explicit":
        lower, upper = lower or array.lower.get(dimension), upper or array.upper.get(dimension)
    return _count(lower, upper, stride)


def _count(lower: Node | None, upper: Node | None, step: Node | None) -> int:
    first, by = (each.constant if each else 1 for each in (lower, step))
    last = upper.constant if upper else None
    return 0 if first is None or last is None or not by else max((last - first + by) // by, 0)
