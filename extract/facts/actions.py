"""What assignments, calls, allocations and the other simple statements read and define."""

from factran.extract.facts.input_output import IO_KEYWORDS, add_io, add_specifiers
from factran.extract.facts.trees import Trees
from factran.extract.link.derived import (
    components_bind,
    holds_pointer,
)
from factran.extract.link.designators import part_of
from factran.extract.link.operators import defined_assignment
from factran.extract.link.resolve import Resolver
from factran.extract.link.terms import Term
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

_ALLOCATIONS = frozenset(["allocate", "deallocate", "nullify"])
# These change the lock, event or team that they name.
_SIGNALS = frozenset(["lock", "unlock", "event_post", "event_wait", "form_team"])
_EFFECTS = {
    "stop": "stop",
    "error_stop": "stop",
    "fail_image": "stop",
    "pause": "io",
    "return": "",
    "continue": "",
}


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
    span, program = e.Expression(target.start, value.end), resolver.scope.program
    if call := defined_assignment(target, value, span, resolver.scope):
        if masked:
            target.place = part_of(target.place)
        trees.add(call, "call")
        if not (call.call and call.call.may_be_intrinsic):
            return
    else:
        # A component's own assignment may leave it as it is.
        is_derived = target.type.base == "derived"
        is_partial = is_derived and components_bind(target.type, "assignment(=)", program)
        trees.add(target, "target", "may_write" if masked or is_partial else "write")
        trees.add(value, "value")
    if target.type.base == "derived":
        trees.imply(target, "final()")
        trees.imply(target, "assignment(=)", value)
    is_cray = target.place and "cray_pointer" in target.place.root.attributes
    is_opaque = not target.type.base or holds_pointer(target.type, program)
    if is_opaque or is_cray or trees.takes_address:
        trees.copy_pointers(target, value)


def add_call(call: s.Call, trees: Trees, resolver: Resolver) -> None:
    span = e.Expression(call.procedure.start, trees.line.end)
    arguments = resolver.arguments(call.arguments)
    trees.add(resolver.call(call.procedure, arguments, "subroutine", span), "call")
    for expression in call.launch:
        trees.add(resolver.term(expression), "launch")


def add_action(action: s.Action, trees: Trees, resolver: Resolver) -> None:
    if action.keyword in IO_KEYWORDS:
        add_io(action, trees, resolver)
        return
    specifiers = add_specifiers(action.specifiers, trees, resolver)
    if action.keyword in _ALLOCATIONS:
        _add_allocation(action, specifiers, trees, resolver)
        return
    if effect := _EFFECTS.get(action.keyword, "synchronization"):
        trees.effect(effect)
    for item in action.items:
        term = trees.add(resolver.term(item), "item")
        if action.keyword in _SIGNALS and term.type.base in ("derived", ""):
            trees.access(term, "may_write")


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
