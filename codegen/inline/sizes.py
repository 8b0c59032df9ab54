"""Keeps from a compiler the sizes with which it would reject statements that cannot run.

The dummy's array gets a stride, and its string a start, that is a variable with the value 1.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.arrays import ONE, Array
from factran.codegen.inline.bindings import Binding, Substring
from factran.codegen.inline.program import Site
from factran.codegen.inline.sums import Sum
from factran.codegen.relations import Relations


def must_vary(relations: Relations, site: Site, bound: Mapping[str, Binding | None]) -> set[str]:
    """The dummies whose size or length must not be a constant."""
    arrays = {id_: b.view for id_, b in bound.items() if b and isinstance(b.view, Array)}
    for id_, array in arrays.items():
        needed = relations.values("inline_size.least_size", id_)
        if needed and array.room is not None and array.room < max(needed):
            raise DeclinedError(f"it may pass `{array.name}` on to a larger array than it is given")
    stated = relations.values("inline_size.must_vary", site.id)
    stated = [id_ for id_ in stated if id_ not in arrays or None not in arrays[id_].extents]
    return {*stated, *_clashing(relations, site.callee, arrays)}


def _clashing(relations: Relations, callee: str, arrays: Mapping[str, Array]) -> Iterator[str]:
    """Those that would meet an array of another constant shape."""
    shapes: defaultdict[str, defaultdict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    formals: defaultdict[str, set[str]] = defaultdict(set)
    for statement, leaf, dimension, id_, extent in relations.of("inline_size.extent", callee):
        if id_:
            extent = arrays[id_].extents[dimension - 1] if id_ in arrays else None
        if extent is not None:
            shapes[statement][leaf].append(extent)
            formals[statement] |= {id_} - {""}
    for statement, leaves in shapes.items():
        if len({tuple(shape) for shape in leaves.values()}) > 1:
            yield from formals[statement]


def disguised(binding: Binding, one: str) -> Binding:
    """`one` names the variable."""
    view, step = binding.view, Sum.of(one)
    if isinstance(view, Array):
        return replace(binding, view=replace(view, step=step))
    view = view or Substring(binding.text, ONE, "")
    return replace(binding, view=replace(view, first=view.first + step - 1))
