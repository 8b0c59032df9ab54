"""Fills a scope from the statements of its specification part."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from string import ascii_lowercase

from factran.extract.library.types import UNKNOWN, Type
from factran.extract.link.nesting import Item, Line, Nest, Unit
from factran.extract.link.resolve import Resolver, settle
from factran.extract.link.symbols import (
    Binding,
    DerivedType,
    Gap,
    Generic,
    Place,
    Scope,
    Symbol,
    Usage,
    Written,
)
from factran.extract.source.records import MissingInclude
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

_ACCESS = frozenset(["public", "private"])
_MAY_BE_IMPORTED = frozenset(["volatile", "asynchronous"])


def contained_scope(unit: Unit, host: Scope, entry: Line | None = None, id_: str = "") -> Scope:
    """The scope of a module or internal procedure, or of one of its ENTRYs."""
    home = id_ or f"{host.home}::{unit.heading.name}"
    id_ = id_ or f"{host.id}::{heading_of(unit, entry).name}"
    scope = Scope(id_, "", host.file, host.program, host.kinds, host, home)
    declare_unit(unit, scope, entry)
    return scope


def heading_of(unit: Unit, entry: Line | None) -> s.Heading:
    if entry is None:
        return unit.heading
    assert isinstance(entry.syntax, s.Heading)
    return replace(entry.syntax, kind=unit.heading.kind, prefixes=unit.heading.prefixes)


def declare_unit(unit: Unit, scope: Scope, entry: Line | None = None) -> None:
    """Fill `scope` as it is when `unit` is entered at its start, or at `entry`."""
    heading = scope.heading = heading_of(unit, entry)
    scope.kind = heading.kind
    if heading.kind == "submodule":
        parent = ":".join(heading.ancestors)
        scope.host = scope.program.module(parent, "", scope, unit.opening)
        if scope.host is None:
            scope.gaps.append(Gap("missing-module", heading.ancestors[0]))
    if heading.kind == "procedure":
        _copy_interface(scope, heading)
    else:
        _declare_heading(unit, scope, heading)
    for inner in unit.units:
        _declare_procedure(inner, scope)
    declarer = _Declarer(scope)
    declarer.declare_all(unit.items)
    if unit.heading.type and (
        result := scope.symbols.get(unit.heading.result or unit.heading.name)
    ):
        declarer.give_type(result, unit.heading.type, unit.opening)
    declarer.finish()


def declare_block(items: list[Item], host: Scope) -> Scope:
    """The scope of a BLOCK construct."""
    declarer = _Declarer(host.construct())
    declarer.declare_all(items)
    declarer.finish()
    return declarer.scope


def binding_label(heading: s.Heading, scope: Scope | None) -> str:
    """The name by which the linker knows a procedure."""
    label = heading.binding_name
    if isinstance(label, e.Name) and scope:
        symbol = scope.find_symbol(label.name)
        label = symbol.initial.expression if symbol and symbol.initial else None
    return (label.value.strip().lower() if isinstance(label, e.Literal) else "") or heading.name


def is_separate(heading: s.Heading) -> bool:
    return heading.kind == "procedure" or "module" in heading.prefixes


def separate_name(module: s.Heading, name: str) -> str:
    """A separate module procedure is linked by this name, much as an external one is."""
    return f"{module.ancestors[0] if module.ancestors else module.name}::{name}"


def _declare_heading(unit: Unit, scope: Scope, heading: s.Heading) -> None:
    scope.dummies = [None if n == "*" else scope.declare(n, "dummy") for n in heading.dummies]
    if heading.kind == "function":
        scope.result = scope.declare(heading.result or heading.name, "result")
    for symbol in scope.symbols.values():
        symbol.lines.append(unit.opening)
    if heading.kind not in ("function", "subroutine"):
        return
    for other in (heading_of(unit, entry) for entry in (None, *unit.entries)):
        for name in set(other.dummies) - scope.symbols.keys() - {"*"}:
            scope.declare(name).attributes.add("absent")
        if other.kind == "function":
            scope.declare(other.result or other.name, "result")
    itself = Symbol(heading.name, scope, "procedure", scope.id, interface=lambda: scope)
    if heading.name in scope.symbols:
        # Without RESULT, a function's name is a variable, and its own calls look under `(name)`.
        scope.symbols[f"({heading.name})"] = itself
    elif not scope.host:
        scope.symbols[heading.name] = itself


def _copy_interface(scope: Scope, heading: s.Heading) -> None:
    """`module procedure name` takes its dummy arguments from its interface."""
    symbol = scope.find_symbol(heading.name)
    interface = symbol.find_interface() if symbol else None
    if interface is None or interface.heading is None:
        scope.kind = "subroutine"
        return
    scope.kind, scope.heading = interface.kind, interface.heading
    for original in filter(None, [*interface.dummies, interface.result]):
        scope.symbols[original.name] = replace(
            original,
            scope=scope,
            id=f"{scope.id}::{original.name}",
            attributes=set(original.attributes),
        )
    scope.dummies = [dummy and scope.symbols[dummy.name] for dummy in interface.dummies]
    scope.result = interface.result and scope.symbols[interface.result.name]


def _declare_procedure(unit: Unit, host: Scope) -> None:
    """Make the name of a contained procedure, and those of its ENTRYs, known in its host."""
    if is_separate(unit.heading):
        return
    for entry in (None, *unit.entries):
        symbol = host.declare(heading_of(unit, entry).name, "procedure")
        if not unit.has_unknown_heading:
            symbol.interface = cache(partial(contained_scope, unit, host, entry))


class _Declarer:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.constants = Resolver(scope, constant=True)
        self.is_executing = False
        self.next_enumerator: int | None = 0
        self.postponed: list[Callable[[], None]] = []

    def declare_all(self, items: list[Item]) -> None:
        for item in items:
            if isinstance(item, Line) and isinstance(item.syntax, s.Use):
                self._use(item.syntax, item)
            elif isinstance(item, Nest) and isinstance(
                type_ := item.opening.syntax, s.TypeDefinition
            ):
                self._name_type(type_.name)
        for item in items:
            self._declare(item)

    def finish(self) -> None:
        for action in self.postponed:
            action()
        for symbol in list(self.scope.symbols.values()):
            if symbol.scope is self.scope and symbol.role != "procedure":
                if "procedure" in symbol.attributes and _names_external(symbol):
                    symbol.role = "external"
                settle(symbol)

    def _declare(self, item: Item) -> None:
        if isinstance(item, Line):
            self._declare_line(item)
        elif isinstance(item, MissingInclude):
            self.scope.gaps.append(Gap("missing-include", item.name))
        elif isinstance(item, Nest):
            opening = item.opening.syntax
            if isinstance(opening, s.Interface):
                self._interface(opening, item.items)
            elif isinstance(opening, s.TypeDefinition):
                self._define_type(opening, item)
            elif item.kind != "block":
                self.next_enumerator = 0
                self.is_executing |= item.kind != "enum"
                for inner in (inner for arm in item.arms for inner in arm.items):
                    self._declare(inner)

    def _declare_line(self, line: Line) -> None:
        syntax, scope = line.syntax, self.scope
        match syntax:
            case s.Assignment() if not self.is_executing and self._statement_function(syntax, line):
                scope.statement_functions.add(line)
            case s.Executable():
                self.is_executing = True
            case s.Declaration():
                self._declaration(syntax, line)
            case s.Common():
                for block, entities in syntax.blocks:
                    for entity in entities:
                        member = self._entity(entity, line)
                        member.block = block
                        scope.commons.setdefault(block, []).append(member)
            case s.Equivalence():
                self._equivalence(syntax, line)
            case s.Data():
                self.postponed.append(partial(self._data, syntax, line))
            case s.Namelist():
                for name, members in syntax.groups:
                    scope.declare(name, "namelist").members += members
            case s.CrayPointer():
                for name, pointee in syntax.pairs:
                    self._cray_pointer(name, pointee, line)
            case s.Implicit():
                self._implicit(syntax, line)
            case s.Generic():
                self._generic(syntax.name).specifics.extend(syntax.specifics)
                self._give_access(syntax.name, syntax.attributes)
            case s.Unparsed() if scope.is_module:
                text = "".join(line.source.text.lower().split())
                scope.gaps.append(Gap("unparsed", scope.id, text))

    def _use(self, use: s.Use, line: Line) -> None:
        scope = self.scope
        if use.module not in scope.usages:
            module = scope.program.module(use.module, use.nature, scope, line)
            scope.usages[use.module] = Usage(use.module, module)
        usage = scope.usages[use.module]
        usage.everything |= not use.only
        usage.names.update(use.names)
        usage.renamed.update(remote for local, remote in use.names if local != remote)

    def _implicit(self, implicit: s.Implicit, line: Line) -> None:
        rules = self.scope.implicit = self.scope.implicit or {}
        if implicit.none:
            rules.update(dict.fromkeys(ascii_lowercase, (UNKNOWN, None)))
        for spec, letters in implicit.rules:
            length = Written(spec.length, line) if spec.length else None
            rules.update(dict.fromkeys(letters, (self.constants.type(spec), length)))

    def _declaration(self, declaration: s.Declaration, line: Line) -> None:
        scope, attributes = self.scope, declaration.attributes - _ACCESS
        if not declaration.entities:
            scope.saves_all |= "save" in attributes
            self._give_access("", declaration.attributes)
        for entity in declaration.entities:
            self._give_access(entity.name, declaration.attributes)
            is_untyped = declaration.type is None and entity.shape is None
            if entity.name.startswith("/") or (is_untyped and not attributes):
                continue
            may_borrow = is_untyped and attributes <= _MAY_BE_IMPORTED
            if may_borrow and entity.name not in scope.symbols and scope.find_symbol(entity.name):
                scope.owner.borrows_volatile |= "volatile" in attributes
            else:
                self._describe(self._entity(entity, line), entity, declaration, line)

    def _entity(self, entity: s.Entity, line: Line) -> Symbol:
        symbol = self.scope.declare(entity.name)
        if symbol.role == "unknown":
            del self.scope.symbols[entity.name]
            symbol = self.scope.declare(entity.name)
        _give_shape(symbol, entity, line)
        return symbol

    def _describe(
        self, symbol: Symbol, entity: s.Entity, declaration: s.Declaration, line: Line
    ) -> None:
        attributes = symbol.attributes
        attributes |= declaration.attributes - _ACCESS
        if declaration.type:
            self.give_type(symbol, declaration.type, line)
        if entity.length and symbol.type.base in ("character", ""):
            symbol.length = Written(entity.length, line)
        elif entity.length:
            size = self.constants.term(entity.length).constant or 0
            symbol.type = Type(
                symbol.type.base, size // 2 if symbol.type.base == "complex" else size
            )
        if isinstance(declaration.binding_name, e.Literal):
            symbol.label = declaration.binding_name.value.strip().lower()
        if "external" in attributes:
            attributes.add("procedure")
        if "static" in attributes:
            attributes.add("save")
        if "intrinsic" in attributes:
            symbol.role = "intrinsic"
        symbol.passed = declaration.passed
        initial = entity.initial
        if len(entity.data) == 1 and symbol.rank == 0:
            initial = entity.data[0].value
        if initial:
            symbol.initial = Written(initial, line)
        if "enumerator" in attributes:
            symbol.role, symbol.type = "constant", Type("integer", 4)
            symbol.value = (
                self.constants.term(initial).constant if initial else self.next_enumerator
            )
            self.next_enumerator = None if symbol.value is None else symbol.value + 1
        elif "parameter" in attributes:
            symbol.role = "constant"
            settle(symbol)
            if initial and symbol.rank == 0:
                value = self.constants.term(initial).constant
                symbol.value = value if symbol.type.base == "integer" else None
        elif initial or entity.data:
            _mark_initialized(symbol)

    def give_type(self, symbol: Symbol, spec: e.TypeSpec, line: Line) -> None:
        symbol.type = self.constants.type(spec)
        symbol.attributes.discard("implicit")
        if spec.length:
            symbol.length = Written(spec.length, line)
        if spec.base == "procedure":
            symbol.attributes.add("procedure")
            if spec.name:
                symbol.interface = partial(_named_interface, self.scope, spec.name, [])

    def _give_access(self, name: str, attributes: frozenset[str]) -> None:
        for access in attributes & _ACCESS:
            self.scope.access[name] = access

    def _equivalence(self, equivalence: s.Equivalence, line: Line) -> None:
        for members in equivalence.sets:
            self.scope.equivalences.append(tuple(Written(member, line) for member in members))
            for name in filter(None, map(root_name, members)):
                self._entity(s.Entity(name), line).attributes.add("equivalenced")

    def _data(self, data: s.Data, line: Line) -> None:
        for objects, values in data.sets:
            # Values pair off with objects until an array, a repeat or a list comes between.
            is_paired = True
            for index, item in enumerate(objects):
                for name in _data_names(item):
                    symbol = self._entity(s.Entity(name), line)
                    _mark_initialized(symbol)
                    is_scalar = isinstance(item, e.Name) and symbol.rank == 0
                    is_paired &= is_scalar and index < len(values) and not values[index].repeat
                    if is_paired:
                        symbol.initial = Written(values[index].value, line)

    def _cray_pointer(self, name: str, entity: s.Entity, line: Line) -> None:
        pointer = self._entity(s.Entity(name), line)
        pointer.attributes.add("cray_pointer")
        if not pointer.type.base:
            pointer.type = Type("integer", 8)
        pointee = self._entity(entity, line)
        pointee.stands_for = Place(pointer, pointee, whole=False, behind=1)

    def _statement_function(self, assignment: s.Assignment, line: Line) -> bool:
        """Declare the statement function that `assignment` is, if it is one."""
        target, scope = assignment.target, self.scope
        if assignment.pointer or not isinstance(target, e.Apply):
            return False
        dummies = tuple(a.name for a in target.arguments if isinstance(a, e.Name))
        if not isinstance(target.base, e.Name) or len(dummies) < len(target.arguments):
            return False
        name = target.base.name
        meaning, own = scope.find(name), scope.symbols.get(name)
        known = meaning.symbol
        if known and (known.rank != 0 or known.is_procedure or known.stands_for):
            return False
        if scope.kind == "construct" or (own and own.role != "local"):
            return False
        # Where a declaration may be missing, only a scalar that is typed here is no array.
        if dummies and meaning.gaps and own is None:
            return False
        symbol = scope.declare(name)
        settle(symbol)
        symbol.role, symbol.members = "statement_function", dummies
        symbol.initial = Written(assignment.value, line)
        return True

    def _generic(self, name: str) -> Generic:
        return self.scope.generics.setdefault(name, Generic(self.scope, []))

    def _interface(self, interface: s.Interface, items: list[Item]) -> None:
        specifics = self._generic(interface.generic).specifics if interface.generic else []
        for item in items:
            if isinstance(item, Unit):
                specifics.append(item.heading.name)
                self._interface_body(item)
            elif isinstance(item, Line) and isinstance(item.syntax, s.Generic):
                specifics.extend(item.syntax.specifics)
            elif isinstance(item, MissingInclude) or (
                isinstance(item, Line) and isinstance(item.syntax, s.Unparsed)
            ):
                specifics.append("?")

    def _interface_body(self, unit: Unit) -> None:
        host = self.scope
        symbol = self._entity(s.Entity(unit.heading.name), unit.opening)
        symbol.attributes.add("procedure")
        symbol.label = binding_label(unit.heading, host)
        if is_separate(unit.heading) and host.heading:
            symbol.label = separate_name(host.heading, symbol.name)

        def interface() -> Scope | None:
            body = Scope(symbol.id, "", host.file, host.program, host.kinds, host, symbol.id)
            body.is_interface = True
            declare_unit(unit, body)
            return None if unit.has_unknown_heading else body

        symbol.interface = cache(interface)

    def _name_type(self, name: str) -> DerivedType:
        scope = self.scope
        if name not in scope.types:
            id_ = scope.construct().declare(name).id if scope.kind == "construct" else ""
            definition = DerivedType(id_ or f"{scope.home}::{name}", name, scope)
            scope.types[name] = scope.program.types[definition.id] = definition
        return scope.types[name]

    def _define_type(self, opening: s.TypeDefinition, nest: Nest) -> None:
        definition = self._name_type(opening.name)
        definition.attributes |= opening.attributes - _ACCESS
        self._give_access(opening.name, opening.attributes)
        if opening.parameters:
            definition.attributes.add("parameterized")
        if opening.parent:
            definition.parent = self.constants.type(e.TypeSpec("type", name=opening.parent)).name
        # Type parameters are names of the definition alone.
        inner = _Declarer(self.scope.construct())
        for name in opening.parameters:
            inner.scope.symbols[name] = Symbol(name, inner.scope, "constant", f"?::{name}")
        for line in (item for arm in nest.arms for item in arm.items if isinstance(item, Line)):
            match line.syntax:
                case s.Declaration() as declaration:
                    inner._components(definition, declaration, line)
                case s.Binding() as binding:
                    for name, procedure in binding.bindings:
                        bound = Binding(procedure, binding.attributes, binding.passed)
                        definition.bindings[name] = bound
                case s.Generic() as generic:
                    definition.generics.setdefault(generic.name, []).extend(generic.specifics)

    def _components(self, definition: DerivedType, declaration: s.Declaration, line: Line) -> None:
        for entity in declaration.entities:
            symbol = Symbol(entity.name, self.scope, "component", f"{definition.id}%{entity.name}")
            definition.components[entity.name] = symbol
            _give_shape(symbol, entity, line)
            self._describe(symbol, entity, declaration, line)


def root_name(designator: e.Expression) -> str:
    while isinstance(designator, e.Apply | e.Component | e.Coindex):
        designator = designator.base
    return designator.name if isinstance(designator, e.Name) else ""


def _data_names(item: e.Expression) -> list[str]:
    if isinstance(item, e.ImpliedDo):
        return [name for inner in item.items for name in _data_names(inner)]
    return [name] if (name := root_name(item)) else []


def _give_shape(symbol: Symbol, entity: s.Entity, line: Line) -> None:
    if line not in symbol.lines[-1:]:
        symbol.lines.append(line)
    if entity.coarray:
        symbol.attributes.add("codimension")
    if entity.shape:
        symbol.shape = tuple(Written(dimension, line) for dimension in entity.shape)
        symbol.rank = -1 if isinstance(entity.shape[0], e.AssumedRank) else len(entity.shape)


def _mark_initialized(symbol: Symbol) -> None:
    symbol.attributes.add("initialized")
    if symbol.role != "component":
        symbol.attributes.add("save")


def _names_external(symbol: Symbol) -> bool:
    return symbol.role in ("local", "module") and not {"pointer", "absent"} & symbol.attributes


def _named_interface(scope: Scope, name: str, active: list[str]) -> Scope | None:
    """The interface in `procedure(name)`. `active` stops a name that leads back to itself."""
    symbol = scope.find_symbol(name)
    if symbol is None or active:
        return None
    active.append(name)
    interface = symbol.find_interface()
    active.clear()
    return interface
