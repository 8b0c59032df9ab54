"""Builds the terms for variables and their parts, each with the storage that it refers to."""

from dataclasses import replace

from factran.extract.library.types import Type
from factran.extract.link import invocations
from factran.extract.link.derived import ancestry
from factran.extract.link.symbols import Place, Scope, Symbol
from factran.extract.link.terms import Arguments, Term
from factran.extract.syntax import expressions as e


def variable_term(symbol: Symbol, span: e.Expression) -> Term:
    if symbol.is_procedure:
        return invocations.procedure_term(symbol, span)
    term = Term("variable", symbol.id, span.start, span.end, symbol.type, symbol.rank)
    if symbol.role == "constant" or "parameter" in symbol.attributes:
        term.kind, term.constant, term.size = "constant", symbol.value, symbol.size
    else:
        term.place = symbol.stands_for or Place(symbol, symbol)
    return term


def subscripted(base: Term, arguments: Arguments, x: e.Apply) -> Term:
    subscripts = [term for _, term in arguments]
    is_substring = base.type.base == "character" and (
        base.rank == 0 or base.kind in ("index", "substring") or _is_scalar_part(base)
    )
    operands = [("base", base), *(("subscript", term) for term in subscripts)]
    term = Term("substring" if is_substring else "index", "", x.start, x.end, base.type)
    term.operands = operands
    ranks = [subscript.rank for subscript in subscripts]
    if is_substring:
        term.rank = base.rank
    elif min(ranks, default=0) >= 0 and (base.rank > 0 or base.type.base):
        outer = base.operands[0][1].rank if base.kind == "component" else 0
        term.rank = sum(ranks) or outer
    if place := base.place:
        is_all = all(
            subscript.kind == "range" and not subscript.operands for subscript in subscripts
        )
        whole = place.whole and is_all
        term.place = Place(
            place.root, place.last, place.path, whole, place.behind, place.is_overlaid
        )
    return term


def _is_scalar_part(term: Term) -> bool:
    """Whether it is a scalar component of an array, such as `people%name`."""
    last = term.place.last if term.place else None
    return term.kind == "component" and last is not None and last.rank == 0


def component(object_: Term, x: e.Component, scope: Scope) -> Term:
    """`object_%name`. Its type is unknown if the name is that of a binding."""
    term = Term("component", x.name, x.start, x.end, operands=[("base", object_)])
    base = object_.type
    if base.base not in ("", "derived") and x.name in ("len", "kind"):
        return _type_parameter(object_, x, scope)
    line = ancestry(base, scope.program)
    member = next((each.components[x.name] for each in line if x.name in each.components), None)
    if member:
        term.type, term.rank = member.type, member.rank or object_.rank
        if member.is_procedure:
            term.type, term.symbol = invocations.PROCEDURE, member
    elif part := _unnamed_part(base, x.name, scope):
        term.type, term.rank, term.place = part, object_.rank, part_of(object_.place)
        return term
    if place := object_.place:
        behind = place.behind + place.is_pointer
        if place.is_overlaid or any(x.name in each.overlaid for each in line):
            term.place = Place(place.root, member, place.path, False, behind, is_overlaid=True)
        else:
            term.place = Place(place.root, member, f"{place.path}%{x.name}", place.whole, behind)
    return term


def part_of(place: Place | None) -> Place | None:
    return place and replace(place, whole=False)


def _unnamed_part(base: Type, name: str, scope: Scope) -> Type | None:
    """The type of a part that adds nothing to a path: of a complex number, or a parent."""
    if base.base == "complex" and name in ("re", "im"):
        return Type("real", base.kind)
    for parent in ancestry(base, scope.program)[1:]:
        renamed = scope.find(name).type
        if parent.name == name or (renamed and renamed.id == parent.id):
            return Type("derived", 0, parent.id)
    return None


def _type_parameter(object_: Term, x: e.Component, scope: Scope) -> Term:
    """`text%len` is `len(text)`, and `x%kind` is `kind(x)`."""
    operands = [("string" if x.name == "len" else "x", object_)]
    integer = Type("integer", scope.kinds.integer)
    term = Term("intrinsic", x.name, x.start, x.end, integer, 0, operands)
    if x.name == "kind":
        term.constant = object_.type.kind or None
    return term
