"""What assignments, calls, I/O and the other simple statements read and define."""

from factran.extract.facts.trees import Trees, listed_items
from factran.extract.link.generics import Candidate, associate, generic_candidates
from factran.extract.link.invocations import invocation
from factran.extract.link.operators import defined_assignment
from factran.extract.link.resolve import Resolver
from factran.extract.link.symbols import ancestry, holds_pointer, types_within
from factran.extract.link.terms import Term
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

_IO = frozenset(
    ["read", "write", "open", "close", "inquire", "rewind", "backspace", "endfile", "flush", "wait"]
)
_ALLOCATIONS = frozenset(["allocate", "deallocate", "nullify"])
_EFFECTS = {
    "stop": "stop",
    "error_stop": "stop",
    "fail_image": "stop",
    "pause": "io",
    "return": "",
    "continue": "",
}
_STATUS_MODES = {
    "iostat": "write",
    "stat": "write",
    "acquired_lock": "write",
    "iomsg": "may_write",
    "errmsg": "may_write",
    "newunit": "may_write",
    "size": "may_write",
}
_INQUIRE_INPUTS = frozenset(["unit", "file", "id", "err", "directory", "defaultfile"])


def add_assignment(
    assignment: s.Assignment, trees: Trees, resolver: Resolver, masked: bool
) -> None:
    """`masked` is for the inside of WHERE and FORALL, which may leave any element as it is."""
    target, value = resolver.target(assignment.target), resolver.term(assignment.value)
    if assignment.pointer:
        pointer = _without_bounds(trees.add(target, "target", ""))
        trees.access(pointer, "may_write" if masked else "write", association=True)
        trees.point(pointer, trees.add(value, "value", "address"))
        return
    span = e.Expression(target.start, value.end)
    if call := defined_assignment(target, value, span, resolver.scope):
        trees.add(call, "call")
        if not (call.call and call.call.may_be_intrinsic):
            return
    else:
        trees.add(target, "target", "may_write" if masked else "write")
        trees.add(value, "value")
    if target.type.base == "derived":
        trees.imply(target, "final()")
        trees.imply(target, "assignment(=)", value)
    is_cray = target.place and "cray_pointer" in target.place.root.attributes
    is_opaque = not target.type.base or holds_pointer(target.type, resolver.scope.program)
    if is_opaque or is_cray or trees.takes_address:
        trees.copy_pointers(target, value)


def add_call(call: s.Call, trees: Trees, resolver: Resolver) -> None:
    span = e.Expression(call.procedure.start, trees.line.end)
    arguments = resolver.arguments(call.arguments)
    trees.add(resolver.call(call.procedure, arguments, "subroutine", span), "call")
    for expression in call.launch:
        trees.add(resolver.term(expression), "launch")


def add_action(action: s.Action, trees: Trees, resolver: Resolver) -> None:
    if action.keyword in _IO:
        _add_io(action, trees, resolver)
        return
    specifiers = add_specifiers(action.specifiers, trees, resolver)
    if action.keyword in _ALLOCATIONS:
        _add_allocation(action, specifiers, trees, resolver)
        return
    if effect := _EFFECTS.get(action.keyword, "synchronization"):
        trees.effect(effect)
    for item in action.items:
        term = trees.add(resolver.term(item), "item")
        if action.keyword not in _EFFECTS and term.type.base in ("derived", ""):
            trees.access(term, "may_write")


def add_specifiers(
    specifiers: tuple[tuple[str, e.Expression], ...], trees: Trees, resolver: Resolver
) -> dict[str, Term]:
    return {
        name: trees.add(resolver.term(value), name, _specifier_mode("", name))
        for name, value in specifiers
    }


def _specifier_mode(keyword: str, name: str) -> str:
    if name in _STATUS_MODES:
        return _STATUS_MODES[name]
    if keyword == "inquire":
        return "read" if name in _INQUIRE_INPUTS else "may_write"
    if name == "id" and keyword != "wait":
        return "may_write"
    return "inquire" if name == "mold" else "read"


def _add_allocation(
    action: s.Action, specifiers: dict[str, Term], trees: Trees, resolver: Resolver
) -> None:
    if action.type:
        for parameter in filter(None, (action.type.length, *action.type.parameters)):
            trees.add(resolver.term(parameter), "length")
    for item in action.items:
        object_ = _without_bounds(trees.add(resolver.target(item), "item", ""))
        trees.access(object_, "may_write" if "stat" in specifiers else "write", association=True)
        if action.keyword == "deallocate":
            trees.imply(object_, "final()")
            trees.access(object_, "inquire")
            if object_.place and object_.place.is_pointer:
                trees.access(object_, "may_write")
        elif "source" in specifiers:
            trees.copy_pointers(object_, specifiers["source"])
        last = object_.place and object_.place.last
        if last and "codimension" in last.attributes:
            trees.effect("synchronization")


def _without_bounds(term: Term) -> Term:
    """The `a` of `allocate(a(n))` or of `a(0:) => b`."""
    while term.kind in ("index", "coindex"):
        term = term.operands[0][1]
    return term


def _add_io(action: s.Action, trees: Trees, resolver: Resolver) -> None:
    keyword, given = action.keyword, dict(action.specifiers)
    transfers = keyword in ("read", "write")
    items: list[Term] = []
    unit = None
    for name, value in action.specifiers:
        if name in ("fmt", "nml") and (group := _namelist(value, resolver)):
            items.append(trees.add(group, "nml", ""))
        elif name == "unit":
            unit = trees.add(resolver.term(value), name, "")
        else:
            term = trees.add(resolver.term(value), name, _specifier_mode(keyword, name))
            if name == "nml":
                trees.effect("unknown")  # Its members are in a file that is missing.
    _add_unit(keyword, unit if transfers else None, trees)
    if unit and not transfers:
        trees.access(unit, "read")

    # List-directed input may skip a value, and a failure leaves the items undefined.
    is_listed = bool(items) or isinstance(given.get("fmt"), e.Star)
    is_sure = not is_listed and not given.keys() & {"iostat", "err", "end", "eor"}
    for item in action.items:
        term = _input_item(item, resolver) if keyword == "read" else resolver.item(item, False)
        items.append(trees.add(term, "item", ""))
    for term in items:
        is_whole = is_sure and term.kind != "implied_do"
        mode = {"read": "write" if is_whole else "may_write", "write": "read"}.get(
            keyword, "inquire"
        )
        trees.access_items(term, mode)
        if transfers:
            form = "formatted" if given.keys() & {"fmt", "nml"} else "unformatted"
            for part in listed_items(term):
                _add_defined_io(f"{keyword}({form})", part, trees, resolver)


def _add_unit(keyword: str, unit: Term | None, trees: Trees) -> None:
    """`unit` is that of a READ or WRITE. One of unknown type may be internal or external."""
    base = unit.type.base if unit and unit.kind != "star" else "integer"
    trees.sink.add(
        "io_statement", trees.stmt, keyword, "internal" if base == "character" else "external"
    )
    if base != "character":
        trees.effect("io")
    if unit and keyword == "write" and base != "integer":
        trees.access(unit, "write" if base == "character" and unit.rank == 0 else "may_write")
    elif unit and keyword == "write" and unit.rank > 0:
        trees.access(unit, "may_write")  # ENCODE into an array of integers.
    if unit and (keyword == "read" or base != "character"):
        trees.access(unit, "read")


def _input_item(item: e.Expression, resolver: Resolver) -> Term:
    for inner in item.items if isinstance(item, e.ImpliedDo) else ():
        _input_item(inner, resolver)  # So that an undeclared array is known as one below.
    return resolver.item(item, False) if isinstance(item, e.ImpliedDo) else resolver.target(item)


def _namelist(x: e.Expression, resolver: Resolver) -> Term | None:
    group = resolver.scope.find_symbol(x.name) if isinstance(x, e.Name) else None
    if group is None or group.role != "namelist":
        return None
    home = Resolver(group.scope)
    members = [("item", home.term(e.Name(x.start, x.end, name))) for name in group.members]
    return Term("namelist", group.name, x.start, x.end, operands=members)


def _add_defined_io(generic: str, item: Term, trees: Trees, resolver: Resolver) -> None:
    if item.type.base != "derived":
        return
    trees.imply(item, generic)
    scope, arguments = resolver.scope, [("", item)]
    lines = [ancestry(part, scope.program) for part in types_within(item.type, scope.program)]
    names = {definition.id for line in lines for definition in line}
    for candidate in generic_candidates(scope.find(generic).generics, arguments):
        formal = candidate.actuals[0].formal
        if formal is None or formal.type.name in names:
            is_direct = formal is not None and formal.type.name == item.type.name
            kind = "defined_io" if is_direct else "implied"
            chosen = Candidate(candidate.callee, None, associate(arguments, None))
            trees.add(invocation([chosen], [], kind, item, scope), "implied")
