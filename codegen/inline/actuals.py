"""Where the elements of an actual argument lie, as the caller can write it."""

from collections.abc import Callable
from dataclasses import replace

from factran.codegen.inline.arrays import ONE, Axis, Storage
from factran.codegen.inline.caller import Caller
from factran.codegen.inline.sums import Sum
from factran.codegen.relations import Variable
from factran.codegen.tokens import Tokens, closing, rendered, split

Ask = Callable[[str, str, int], Sum]
"""Gives `lbound` or `size`, of an array in a dimension."""


def storage_of(caller: Caller, tokens: Tokens, array: Variable, ask: Ask) -> Storage:
    """`tokens` are all of `array`, an element or a section."""
    text = rendered(tokens)
    base, given = last_group(tokens) if tokens[-1].text == ")" else (text, [])
    axes = [_axis(caller, array, base, number, ask) for number in range(1, array.rank + 1)]
    if not given:
        is_named = caller.relations.values("shape", array.id) != ["deferred"]
        return Storage(text, base, axes, is_named)
    pairs = list(zip(axes, given, strict=True))
    if all(len(each) == 1 for each in given):
        moved = [replace(axis, offset=Sum.of(each[0]) - axis.first) for axis, each in pairs]
        return Storage(text, base, moved, is_named=False)
    sections = [each[0] if len(each) == 1 else _section(axis, *each) for axis, each in pairs]
    return Storage(text, base, sections, is_named=False)


def _axis(caller: Caller, array: Variable, base: str, dimension: int, ask: Ask) -> Axis:
    """Its bounds as they are declared if the caller can say that, or else by inquiry."""
    relations = caller.relations
    [form] = relations.values("shape", array.id) or [""]
    if array.scope == caller.id and relations.holds("inline_argument.steady", array.id):
        declared = caller.program.written(array.scope, array.name).bounds
        is_own = declared and "%" not in array.id and not caller.is_hidden(array.name)
        low, high = declared[dimension - 1] if is_own else ((), ())
        if high and not any(caller.is_hidden(each.word) for each in (*low, *high)):
            first = Sum.of(rendered(low) or 1)
            return Axis(first, Sum.of(rendered(high)) - first + 1)
    for number, first, last in relations.of("inline_plan.bounds", array.id):
        if number == dimension:
            return Axis(Sum.of(first), Sum.of(last - first + 1))
    starts_at_one = relations.holds("inline_argument.starts_at_one", array.id) or (
        form not in ("", "deferred") and dimension not in relations.values("lower_bound", array.id)
    )
    first = ONE if starts_at_one else ask("lbound", base, dimension)
    is_open = form == "assumed_size" and dimension == array.rank
    return Axis(first, None if is_open else ask("size", base, dimension))


def last_group(tokens: Tokens) -> tuple[str, list[list[str]]]:
    """What comes before the last parentheses, and the parts of each subscript in them."""
    index = opening = 0
    while index < len(tokens):
        if tokens[index].text == "(":
            opening, index = index, closing(tokens, index)
        index += 1
    subscripts = split(tokens[opening + 1 : -1])
    return rendered(tokens[:opening]), [list(map(rendered, split(s, ":"))) for s in subscripts]


def _section(axis: Axis, low: str, high: str, step: str = "") -> Axis:
    first, stride = Sum.of(low) if low else axis.first, Sum.of(step or 1)
    last = Sum.of(high) if high else axis.first + (axis.extent or ONE) - 1
    extent = last - first + stride
    if extent.constant is not None and stride.constant:
        extent = Sum.of(max(extent.constant // stride.constant, 0))
    elif stride != ONE:
        extent = Sum(((f"{extent.divisor}/{stride.divisor}", 1),))
    return Axis(first, extent, stride, ends=(low, high))
