"""The facts of one statement's expressions: their nodes, accesses and calls."""

from collections.abc import Iterator

from factran.extract.facts.sink import Sink
from factran.extract.library.intrinsics import intrinsic_function, intrinsic_subroutine
from factran.extract.library.types import Type
from factran.extract.link.derived import components, holds_pointer, may_bind
from factran.extract.link.invocations import hold_in_temporary, implied_call
from factran.extract.link.nesting import Line
from factran.extract.link.symbols import Scope, Symbol
from factran.extract.link.terms import Actual, Dispatch, Invocation, Term

ADDRESS_TAKEN = "(address)"
"""The holder of every procedure that is given to `c_funloc`."""

_DESIGNATORS = frozenset(["index", "substring", "component", "coindex"])
_PROCEDURE_NAMES = {
    "procedure": "procedure",
    "external": "external",
    "imported": "imported",
    "intrinsic_procedure": "intrinsic",
}
_ADDRESS_FUNCTIONS = frozenset(["loc", "c_loc"])
# These look at neither the allocation nor the association of their argument.
_STATIC_INQUIRIES = frozenset(
    ["present", "kind", "digits", "epsilon", "huge", "tiny", "precision", "radix", "range"]
) | {"maxexponent", "minexponent", "bit_size", "new_line", "null"}
_PROMISES = frozenset(["intent(in)", "intent(out)", "intent(inout)", "value", "pointer"])
_ACCESS_MODES = {
    "in": ("read",),
    "out": ("write",),
    "write": ("may_write",),
    "inout": ("read", "may_write"),
    "none": ("inquire",),
    "declared": ("declared",),
    "call": (),
}


def type_name(type_: Type) -> str:
    if type_.base == "derived":
        return "?" if type_.name.startswith("?") else type_.name
    return type_.base or "?"


def effect_name(model_effect: str) -> str:
    return "saved_state" if model_effect == "state" else model_effect


class Trees:
    """Adds terms to statement `stmt`. They are evaluated at `runs_at`, or never if that is ""."""

    def __init__(self, sink: Sink, stmt: str, line: Line, scope: Scope, runs_at: str) -> None:
        self.sink = sink
        self.stmt = stmt
        self.line = line
        self.scope = scope
        self.runs_at = runs_at
        self.takes_address = False
        self._nodes = sink.rows["expression_node"]
        self._count = 0
        self._roots = 0
        self._span: Term | None = None

    def add(self, term: Term, role: str, mode: str = "read") -> Term:
        """Add an operand of the statement. The empty `mode` leaves its access to the caller."""
        self._roots += 1
        self._node(term, self.stmt, self._roots, role)
        if mode:
            self.access(term, mode)
        return term

    def access(self, term: Term, mode: str, association: bool = False) -> None:
        """With `association`, a pointer or allocatable itself is meant, and not its target.

        To `inquire` of either is to read it, unless only what is `declared` matters.
        """
        place = term.place
        if place is None or not self.runs_at:
            return
        pointers = place.behind + (place.is_pointer and not association)
        if mode == "declared":
            mode, pointers = "inquire", 0
        elif mode == "inquire":
            is_allocatable = place.last and "allocatable" in place.last.attributes
            if pointers or is_allocatable:
                mode, pointers = "read", place.behind
        root = place.root
        if root.role in ("unknown", "temporary", "index"):
            self.sink.met[root] = None
        row = (term.id, self.runs_at, root.id, place.path)
        rows = self.sink.rows["access"]
        rows.append((*row, mode, "whole" if place.whole else "part", min(pointers, 1)))
        if pointers and mode != "read":
            rows.append((*row, "read", "part", min(pointers - 1, 1)))

    def effect(self, kind: str) -> None:
        if self.runs_at:
            self.sink.add("statement_effect", self.runs_at, kind)

    def copy_pointers(self, holder: Term, value: Term) -> None:
        """`holder` gets a copy of `value`, and so of any address in it."""
        if place := holder.place:
            is_address = "cray_pointer" in place.root.attributes and not place.behind
            for source in self._sources(value, is_address):
                indirect = int(place.behind > 0 or place.is_pointer)
                self.sink.add("pointer_assignment", place.root.id, indirect, source.id)

    def point(self, pointer: Term, target: Term) -> None:
        """`pointer => target`, for data and for procedures."""
        if pointer.symbol:
            self.sink.add("procedure_assignment", pointer.symbol.id, target.id)
        elif pointer.place and target.place:
            holder, indirect = pointer.place.root, min(pointer.place.behind, 1)
            self.sink.add("pointer_assignment", holder.id, indirect, target.place.root.id)

    def imply(self, object_: Term, binding: str, *others: Term) -> None:
        """Add the calls of `binding` that `object_` or its components may bring about."""
        if may_bind(object_.type, binding, self.scope.program):
            self.add(implied_call(object_, binding, others), "implied")

    def finalize(self, variable: Term) -> None:
        if may_bind(variable.type, "final()", self.scope.program):
            self.imply(self.add(variable, "finalized", ""), "final()")

    def _node(self, term: Term, parent: str, position: int, role: str) -> None:
        self._count += 1
        id_ = term.id = f"{self.stmt}.{self._count}"
        kind, type_, span = term.kind, term.type, self._span or term
        value = term.same_as.id if term.same_as else term.value
        start = max(span.start - self.line.start, 0)
        typing = (type_name(type_), type_.kind, term.rank, start, span.end - span.start)
        self._nodes.append((id_, self.stmt, parent, position, role, kind, value, *typing))
        if term.constant is not None and kind != "literal":
            self.sink.rows["integer_constant"].append((id_, str(term.constant)))
        if kind in _PROCEDURE_NAMES:
            self.sink.add("designates", id_, self.scope.id, _PROCEDURE_NAMES[kind], value)
            if kind in ("external", "imported"):
                self.sink.called.add(value)
        elif term.symbol:
            self.sink.add("designates", id_, self.scope.id, "variable", term.symbol.id)
        if term.operands or kind in ("intrinsic", "intrinsic_subroutine"):
            self._operands(term, is_nested=role == "item" and parent != self.stmt)
        if term.call and self.runs_at:
            self._site(term, term.call)

    def _operands(self, term: Term, is_nested: bool) -> None:
        kind, outer_span = term.kind, self._span
        first = 0 if kind in _DESIGNATORS else 1
        for position, (role, operand) in enumerate(term.operands, first):
            if role == "body":
                # Its offsets are those of the statement function's own text.
                self._span = outer_span or term
            self._node(operand, term.id, position, role)
        self._span = outer_span
        if kind in ("intrinsic", "intrinsic_subroutine"):
            self._intrinsic(term)
        elif kind == "constructor":
            self._constructor(term)
        elif kind == "implied_do":
            self._implied_do(term, is_nested)
        elif kind not in ("call", "namelist"):
            for role, operand in term.operands[1 - first :]:
                if operand.place:
                    self.access(operand, "write" if role == "stat" else "read")
                elif operand.kind == "implied_do":
                    self.access_items(operand, "read")

    def _implied_do(self, term: Term, is_nested: bool) -> None:
        """Its items are accessed by whatever holds the list. An outer one may have no trips."""
        for role, operand in term.operands:
            if role == "variable":
                is_own = operand.place is not None and operand.place.root.role == "index"
                self.access(operand, "may_write" if is_nested and not is_own else "write")
            elif role != "item":
                self.access(operand, "read")

    def access_items(self, term: Term, mode: str) -> None:
        for item in listed_items(term):
            self.access(item, mode)

    def _intrinsic(self, term: Term) -> None:
        modes, effects = _intrinsic_modes(term)
        for effect in effects:
            self.effect(effect_name(effect))
        named = dict(term.operands)
        repointed = {"c_f_pointer": "fptr", "c_f_procpointer": "fptr"}.get(term.value)
        for keyword, operand in term.operands:
            mode = modes.get(keyword, "in" if term.kind == "intrinsic" else "inout")
            for access in _ACCESS_MODES[mode]:
                self.access(operand, access, keyword == repointed)
            if mode == "call" and operand.symbol and self.runs_at:
                self._site(term, Invocation("function", [operand], []))
        self.takes_address |= term.value in _ADDRESS_FUNCTIONS
        if term.value == "c_funloc":
            self.sink.add("procedure_assignment", ADDRESS_TAKEN, term.operands[0][1].id)
        elif repointed and {"cptr", "fptr"} <= named.keys():
            self._convert_address(term, named["cptr"], named["fptr"])
        elif term.value == "move_alloc" and {"from", "to"} <= named.keys():
            self.imply(named["to"], "final()")
            self.copy_pointers(named["to"], named["from"])
            if named["to"].place and "target" in named["to"].place.root.attributes:
                self.point(named["from"], named["to"])

    def _convert_address(self, call: Term, address: Term, pointer: Term) -> None:
        if pointer.symbol:
            self.sink.add("designates", call.id, self.scope.id, "variable", ADDRESS_TAKEN)
            self.point(pointer, call)
        elif place := pointer.place:
            for source in self._sources(address):
                self.sink.add("pointer_assignment", place.root.id, min(place.behind, 1), source.id)

    def _constructor(self, term: Term) -> None:
        pointers = self._pointer_components(term)
        for name, operand in term.operands:
            self.access(operand, "address" if name in pointers else "read")
            if name in pointers and pointers[name].is_procedure:
                self.sink.add("procedure_assignment", pointers[name].id, operand.id)

    def _pointer_components(self, constructor: Term) -> dict[str, Symbol]:
        listed = components(constructor.type, self.scope.program)
        return {each.name: each for each in listed if "pointer" in each.attributes}

    def _sources(self, term: Term, is_address: bool = False) -> Iterator[Symbol]:
        """The variables that a value may point into. With `is_address`, any integer may."""
        if place := term.place:
            is_cray = "cray_pointer" in place.root.attributes and not place.behind
            is_opaque = not term.type.base or holds_pointer(term.type, self.scope.program)
            if is_address or is_cray or is_opaque:
                yield place.root
            return
        pointers = self._pointer_components(term) if term.kind == "constructor" else {}
        for name, operand in term.operands if term.kind != "call" else ():
            is_pointed_to = name in pointers or term.value in _ADDRESS_FUNCTIONS
            yield from self._sources(operand, is_address or is_pointed_to)

    def _site(self, term: Term, call: Invocation) -> None:
        sink, site = self.sink, term.id
        line = self.line.source.position((self._span or term).start)[0]
        if call.kind == "subroutine":
            line = self.line.location.line
        sink.add("site", site, self.runs_at, self.scope.id, call.kind, self.line.source.file, line)
        for callee in call.callees:
            if isinstance(callee, Dispatch):
                polymorphic = int(callee.type.polymorphic)
                sink.add("dispatch", site, callee.type.name, polymorphic, callee.binding)
            else:
                sink.add("callee", site, callee.id)
                self.access(callee, "read", association=True)
        for role, operand in term.operands:
            if role == "object":
                self.access(operand, "inquire")
        for actual in call.actuals:
            self._actual(site, actual, call)
        if call.ambiguous:
            sink.add("ambiguous_site", site)
        if call.interface and _is_pure(call.interface):
            sink.add("promised_pure", site)
        if term.place and term.place.root.role == "temporary":
            sink.met[term.place.root] = None
            sink.add("result_temporary", site, term.place.root.id)
        if term.type.base == "derived" and not (term.place and term.place.is_pointer):
            self.imply(term, "final()")

    def _actual(self, site: str, actual: Actual, call: Invocation) -> None:
        term, formal = actual.term, actual.formal
        if actual.position:
            self.sink.add("actual", site, actual.position, term.id)
        else:
            self.sink.add("keyword_actual", site, actual.keyword, term.id)
        if term.kind == "variable" and term.rank == 0:
            self.sink.scalar_actuals.append((term, self.scope.id))
        if term.place is None and term.operands and (sources := list(self._sources(term))):
            temporary = hold_in_temporary(term, self.scope)
            for source in sources:
                self.sink.add("pointer_assignment", temporary.id, 0, source.id)
        promises = _PROMISES & formal.attributes if formal else ()
        self.access(term, "argument", association="pointer" in promises)
        if call.may_be_intrinsic:
            is_target = call.kind == "assignment" and actual.position == 1
            self.access(term, "may_write" if is_target else "read")
        for promise in promises:
            self.sink.add("promised", site, term.id, promise)


def listed_items(term: Term) -> Iterator[Term]:
    """A list item, or the items inside an implied DO or a namelist."""
    if term.kind not in ("implied_do", "namelist"):
        yield term
        return
    for role, operand in term.operands:
        if role == "item":
            yield from listed_items(operand)


def _intrinsic_modes(term: Term) -> tuple[dict[str, str], frozenset[str]]:
    """The model mode of each argument, and the effects."""
    if term.kind == "intrinsic_subroutine" and (model := intrinsic_subroutine(term.value)):
        return dict(model.arguments), model.effects
    function = intrinsic_function(term.value)
    assert function
    inquiry = "declared" if term.value in _STATIC_INQUIRIES else "none"
    groups = {inquiry: function.inquires, "write": function.writes, "call": function.calls}
    return {name: mode for mode, names in groups.items() for name in names}, function.effects


def _is_pure(interface: Scope) -> bool:
    prefixes = interface.heading.prefixes if interface.heading else frozenset()
    return "pure" in prefixes or ("elemental" in prefixes and "impure" not in prefixes)
