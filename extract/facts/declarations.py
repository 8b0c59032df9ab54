"""The facts of what a scope declares: variables, derived types and storage association."""

from collections.abc import Callable, Mapping

from factran.extract.facts.sink import Sink
from factran.extract.facts.trees import Trees, type_name
from factran.extract.link.commons import layout_of, slot_names
from factran.extract.link.designators import variable_term
from factran.extract.link.nesting import Line
from factran.extract.link.resolve import Resolver
from factran.extract.link.storage import Area, storage_areas
from factran.extract.link.symbols import (
    NOT_VARIABLES,
    DerivedType,
    Scope,
    Symbol,
    Written,
)
from factran.extract.link.terms import Term
from factran.extract.syntax import expressions as e
from factran.extract.syntax.statements import Common
from factran.store.errors import Location

# Marks that only name resolution needs.
_PRIVATE_ATTRIBUTES = frozenset(["absent", "listed", "subscripted", "external", "enumerator"])

TreesOf = Callable[[Line, Scope, str], Trees]


class Describer:
    def __init__(self, sink: Sink, trees_of: TreesOf) -> None:
        self.sink = sink
        self.trees_of = trees_of
        self._lengths: dict[str, str] = {}
        """These wait, since a later statement may show that the name is a function's."""

    def add_expressions(self, scope: Scope, runs_at: str) -> None:
        """Add bounds, lengths and initial values. Those that vary are evaluated at `runs_at`."""
        members = [each for type_ in scope.types.values() for each in type_.components.values()]
        for symbol in [*_variables(scope), *members]:
            has_expressions = symbol.shape or symbol.length or symbol.parameters or symbol.initial
            is_present = "absent" not in symbol.attributes
            if has_expressions and is_present and self._is_new(f"{symbol.id}="):
                self._add_expressions(symbol, runs_at)

    def add_scope(self, scope: Scope, statements: Mapping[Line, str]) -> None:
        for area in storage_areas(scope):
            self._add_area(area)
        for symbol in _variables(scope):
            self._add_variable(symbol, statements)
        for definition in scope.types.values():
            if self._is_new(f"type {definition.id}"):
                self._add_type(definition, statements)
        for usage in scope.usages.values():
            self.sink.add("uses_module", scope.id, usage.module.id if usage.module else usage.name)
            if usage.module is None:
                self.sink.add("incomplete_scope", scope.id, "missing-module", usage.name)
        for gap in scope.gaps:
            if gap.cause != "unparsed":
                self.sink.add("incomplete_scope", scope.id, gap.cause, gap.name)

    def _is_new(self, key: str) -> bool:
        is_new = key not in self.sink.described
        self.sink.described.add(key)
        return is_new

    def _add_expressions(self, symbol: Symbol, runs_at: str) -> None:
        is_static = symbol.block is not None or "save" in symbol.attributes
        varies = symbol.role in ("local", "dummy", "result") and symbol.scope.kind != "program"
        runs_at = runs_at if varies and not is_static else ""

        def add(written: Written, x: e.Expression, role: str) -> Term:
            term = Resolver(symbol.scope, constant=not runs_at).term(x)
            trees = self.trees_of(written.line, symbol.scope, runs_at)
            return trees.add(term, role)

        for number, written in enumerate(symbol.shape, 1):
            lower, upper = e.split_bounds(written.expression)
            for relation, bound in (("lower_bound", lower), ("upper_bound", upper)):
                if bound and not isinstance(bound, e.Star | e.AssumedRank):
                    self.sink.add(relation, symbol.id, number, add(written, bound, relation).id)
        length = symbol.length if symbol.type.base == "character" else None
        if length and not isinstance(length.expression, e.Star | e.Range):
            self._lengths[symbol.id] = add(length, length.expression, "length").id
        for written in symbol.parameters:
            add(written, written.expression, "parameter")
        if initial := symbol.initial:
            is_pointer = "pointer" in symbol.attributes
            term = Resolver(symbol.scope, constant=not is_pointer).term(initial.expression)
            trees = self.trees_of(initial.line, symbol.scope, "")
            self.sink.add("initial_value", symbol.id, trees.add(term, "initial_value").id)
            holder = variable_term(symbol, initial.expression)
            (trees.point if is_pointer else trees.copy_pointers)(holder, term)

    def _add_variable(self, symbol: Symbol, statements: Mapping[Line, str]) -> None:
        if length := self._lengths.pop(symbol.id, None):
            self.sink.add("character_length", symbol.id, length)
        if self._is_new(symbol.id):
            add_variable(symbol, self.sink)
            lines = [line for line in symbol.lines if line in statements]
            self.sink.rows["declaration"] += [(symbol.id, statements[line]) for line in lines]

    def _add_type(self, definition: DerivedType, statements: Mapping[Line, str]) -> None:
        add, scope = self.sink.add, definition.scope
        add("derived_type", definition.id, scope.home, definition.name)
        if definition.parent:
            add("extends", definition.id, definition.parent)
        for position, component in enumerate(definition.components.values(), 1):
            # Whatever is listed here is taken to share no storage with the others.
            if component.name not in definition.overlaid:
                add("component", definition.id, position, component.name, component.id)
            self._add_variable(component, statements)
        for name, binding in definition.bindings.items():
            is_deferred = "deferred" in binding.attributes
            procedure = "?" if is_deferred else self._bound(binding.procedure, scope)
            add("type_binding", definition.id, name, procedure)
        for name in sorted(definition.private_bindings):
            add("private_binding", definition.id, name)
        for generic, specifics in definition.generics.items():
            for name in specifics:
                if generic == "final()":
                    add("type_binding", definition.id, generic, self._bound(name, scope))
                else:
                    add("generic_binding", definition.id, generic, name)

    def _bound(self, name: str, scope: Scope) -> str:
        """A module procedure's id, or else the name by which the linker knows the procedure."""
        symbol = scope.find_symbol(name)
        if symbol and symbol.role == "procedure":
            return symbol.id
        name = (symbol.label or symbol.name) if symbol else name
        self.sink.called.add(name)
        return name

    def _add_area(self, area: Area) -> None:
        add, symbols = self.sink.add, [extent.symbol for extent in area.members + area.equivalents]
        name = symbols[0].id
        if area.block is None:
            if any("save" in symbol.attributes for symbol in symbols):
                for symbol in symbols:
                    symbol.attributes.add("save")
            for one, other in area.overlapping():
                add("equivalent", one.id, other.id)
                add("equivalent", other.id, one.id)
        else:
            layout = layout_of(area)
            name, place = layout.block, _declared_at(symbols[0])
            self.sink.layouts[layout] = min(place, self.sink.layouts.get(layout, place))
            self.sink.rows["fills_slot"] += zip(
                (s.id for s in symbols), slot_names(layout), strict=True
            )
            for position, member in enumerate(area.members, 1):
                add("common_member", member.symbol.id, name, position)
        for extent, offset in area.offsets():
            sizes = ("?" if value is None else str(value) for value in (offset, extent.size))
            add("storage_range", extent.symbol.id, name, *sizes)


def add_variable(symbol: Symbol, sink: Sink) -> None:
    id_, type_, scope = symbol.id, symbol.type, symbol.scope
    attributes = symbol.attributes - _PRIVATE_ATTRIBUTES
    is_shared = symbol.role == "component" or not id_.startswith(f"{scope.id}::")
    sink.add("variable", id_, scope.home if is_shared else scope.id, symbol.name, symbol.role)
    sink.add("variable_type", id_, type_name(type_), type_.kind, symbol.rank)
    if type_.polymorphic:
        attributes.add("polymorphic")
    if symbol.length and isinstance(length := symbol.length.expression, e.Star | e.Range):
        attributes.add("assumed_length" if isinstance(length, e.Star) else "deferred_length")
    if scope.is_module and scope.is_private(symbol.name):
        attributes.add("private")
    sink.rows["attribute"] += [(id_, attribute) for attribute in attributes]
    if symbol.shape:
        sink.add("shape", id_, _shape(symbol))


def _variables(scope: Scope) -> list[Symbol]:
    return [
        symbol
        for symbol in scope.symbols.values()
        if symbol.role not in NOT_VARIABLES and symbol.role != "unknown"
    ]


def _shape(symbol: Symbol) -> str:
    _, upper = e.split_bounds(symbol.shape[-1].expression)
    if isinstance(upper, e.AssumedRank):
        return "assumed_rank"
    if upper is None:
        return "deferred" if {"pointer", "allocatable"} & symbol.attributes else "assumed_shape"
    is_assumed = isinstance(upper, e.Star) and symbol.role != "constant"
    return "assumed_size" if is_assumed else "explicit"


def _declared_at(member: Symbol) -> Location:
    lines = [line for line in member.lines if isinstance(line.syntax, Common)]
    return lines[0].location
