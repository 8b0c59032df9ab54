"""What I/O statements, and the specifiers of any statement, read and define."""

import re
from collections.abc import Mapping

from factran.extract.facts.trees import Trees, listed_items
from factran.extract.link.derived import ancestry, may_bind, types_within
from factran.extract.link.generics import Candidate, associate, generic_candidates
from factran.extract.link.invocations import invocation
from factran.extract.link.resolve import Resolver
from factran.extract.link.terms import Term
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

IO_KEYWORDS = frozenset(
    ["read", "write", "open", "close", "inquire", "rewind", "backspace", "endfile", "flush", "wait"]
)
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
_FORMAT_PART = re.compile(r"""<|'[^']*'|"[^"]*"|([0-9]{1,5}) *[hH]""")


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


def add_io(action: s.Action, trees: Trees, resolver: Resolver) -> None:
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
            if name == "nml" or (name == "fmt" and not action.items and _is_unknown_name(term)):
                trees.effect("unknown")  # It may be a namelist of a file that is missing.
    _add_unit(keyword, unit if transfers else None, trees)
    if unit and not transfers:
        trees.access(unit, "read")

    # List-directed input may skip a value, and a failure leaves the items undefined.
    is_listed = bool(items) or isinstance(given.get("fmt"), e.Star)
    is_sure = not is_listed and not given.keys() & {"iostat", "err", "end", "eor"}
    for item in action.items:
        term = _input_item(item, resolver) if keyword == "read" else resolver.item(item, False)
        items.append(trees.add(term, "item", ""))
    form = "formatted" if given.keys() & {"fmt", "nml"} else "unformatted"
    generic = f"{keyword}({form})"
    for term in items:
        if keyword == "read":
            is_whole = is_sure and _is_plain_input(term, generic, resolver)
            trees.access_items(term, "write" if is_whole else "may_write")
        else:
            trees.access_items(term, "read" if transfers else "inquire")
        for part in listed_items(term) if transfers else ():
            _add_defined_io(generic, part, trees, resolver)


def _is_unknown_name(term: Term) -> bool:
    return term.kind == "variable" and term.place is not None and term.place.root.role == "unknown"


def has_varying_format(action: s.Action, formats: Mapping[str, str]) -> bool:
    """Whether its format evaluates an expression, as DEC's `<n>i4` does.

    `formats` has the text of each FORMAT statement by its label.
    """
    for name, value in action.specifiers:
        if name == "fmt" and isinstance(value, e.Literal):
            if value.type == "integer":
                return _has_angle_bracket(formats.get(value.value.lstrip("0"), ""))
            return _has_angle_bracket(value.value)
    return False


def _has_angle_bracket(format_: str) -> bool:
    """Outside its strings and Hollerith constants."""
    at = 0
    while "<" in format_ and (found := _FORMAT_PART.search(format_, at)):
        if found[0] == "<":
            return True
        at = found.end() + int(found[1] or 0)
    return False


def _is_plain_input(item: Term, generic: str, resolver: Resolver) -> bool:
    """An implied DO may have no trips, and defined input may leave a part as it is."""
    if item.type.base == "derived":
        scope = resolver.scope
        if may_bind(item.type, generic, scope.program) or scope.find(generic).generics:
            return False
    return item.kind != "implied_do"


def _add_unit(keyword: str, unit: Term | None, trees: Trees) -> None:
    """`unit` is that of a READ or WRITE. One of unknown type may be internal or external."""
    base = unit.type.base if unit and unit.kind != "star" else "integer"
    file = "internal" if base == "character" else "external"
    trees.sink.add("io_statement", trees.stmt, keyword, file)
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
