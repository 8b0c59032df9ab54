"""Gives variables, constants and components what their declarations say of them."""

from functools import partial

from factran.extract.library.types import Type
from factran.extract.link.nesting import Line
from factran.extract.link.resolve import Resolver
from factran.extract.link.sizes import constant_bounds, element_count
from factran.extract.link.symbols import Place, Scope, Symbol, Written, settle
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

ACCESS = frozenset(["public", "private"])
_MAY_BE_IMPORTED = frozenset(["volatile", "asynchronous"])


def declare_entities(declaration: s.Declaration, line: Line, scope: Scope) -> None:
    attributes = declaration.attributes - ACCESS
    if not declaration.entities:
        scope.saves_all |= "save" in attributes
        give_access("", declaration.attributes, scope)
    for entity in declaration.entities:
        give_access(entity.name, declaration.attributes, scope)
        is_untyped = declaration.type is None and entity.shape is None
        if entity.name.startswith("/") or (is_untyped and not attributes):
            continue
        may_borrow = is_untyped and attributes <= _MAY_BE_IMPORTED
        if may_borrow and entity.name not in scope.symbols and scope.find_symbol(entity.name):
            scope.owner.borrows_volatile |= "volatile" in attributes
        else:
            describe(declare_entity(entity, line, scope), entity, declaration, line)


def declare_entity(entity: s.Entity, line: Line, scope: Scope) -> Symbol:
    symbol = scope.declare(entity.name)
    if symbol.role == "unknown":
        del scope.symbols[entity.name]
        symbol = scope.declare(entity.name)
    give_shape(symbol, entity, line)
    return symbol


def describe(symbol: Symbol, entity: s.Entity, declaration: s.Declaration, line: Line) -> None:
    attributes = symbol.attributes
    attributes |= declaration.attributes - ACCESS
    if spec := entity.type or declaration.type:
        give_type(symbol, spec, line)
    if entity.length:
        _give_length(symbol, Written(entity.length, line))
    if isinstance(declaration.binding_name, e.Literal):
        symbol.label = declaration.binding_name.value.strip().lower()
    if "external" in attributes:
        attributes.add("procedure")
    if "static" in attributes:
        attributes.add("save")
    if "intrinsic" in attributes:
        symbol.role = "intrinsic"
    symbol.passed = declaration.passed
    is_single = len(entity.data) == 1 and symbol.rank == 0
    if initial := entity.data[0].value if is_single else entity.initial:
        symbol.initial = Written(initial, line)
    if "enumerator" in attributes:
        symbol.type = Type("integer", 4)
    if "enumerator" in attributes or "parameter" in attributes:
        _make_constant(symbol)
    elif initial or entity.data:
        _mark_initialized(symbol)


def give_shape(symbol: Symbol, entity: s.Entity, line: Line) -> None:
    if line not in symbol.lines[-1:]:
        symbol.lines.append(line)
    if entity.cobounds:
        symbol.attributes.add("codimension")
        symbol.parameters += tuple(Written(cobound, line) for cobound in entity.cobounds)
    if entity.shape:
        symbol.shape = tuple(Written(dimension, line) for dimension in entity.shape)
        symbol.rank = -1 if isinstance(entity.shape[0], e.AssumedRank) else len(entity.shape)


def give_type(symbol: Symbol, spec: e.TypeSpec, line: Line) -> None:
    symbol.type = Resolver(symbol.scope, constant=True).type(spec)
    symbol.attributes.discard("implicit")
    if spec.length:
        symbol.length = Written(spec.length, line)
    if spec.parameters:
        symbol.parameters += tuple(Written(parameter, line) for parameter in spec.parameters)
    if spec.base == "procedure":
        symbol.attributes.add("procedure")
        if spec.name:
            symbol.interface = partial(_named_interface, symbol.scope, spec.name, [])


def give_access(name: str, attributes: frozenset[str], scope: Scope) -> None:
    for access in attributes & ACCESS:
        scope.access[name] = access


def declare_equivalence(equivalence: s.Equivalence, line: Line, scope: Scope) -> None:
    for members in equivalence.sets:
        scope.equivalences.append(tuple(Written(member, line) for member in members))
        for name in filter(None, map(root_name, members)):
            declare_entity(s.Entity(name), line, scope).attributes.add("equivalenced")


def declare_data(data: s.Data, line: Line, scope: Scope) -> None:
    for objects, values in data.sets:
        # Values pair off with objects until an array, a repeat or a list comes between.
        is_paired = True
        for index, item in enumerate(objects):
            for name in _data_names(item):
                symbol = declare_entity(s.Entity(name), line, scope)
                _mark_initialized(symbol)
                is_scalar = isinstance(item, e.Name) and symbol.rank == 0
                is_paired &= is_scalar and index < len(values) and not values[index].repeat
                if is_paired:
                    symbol.initial = Written(values[index].value, line)


def declare_cray_pointer(name: str, entity: s.Entity, line: Line, scope: Scope) -> None:
    pointer = declare_entity(s.Entity(name), line, scope)
    pointer.attributes.add("cray_pointer")
    if not pointer.type.base:
        pointer.type = Type("integer", 8)
    pointee = declare_entity(entity, line, scope)
    pointee.stands_for = Place(pointer, pointee, whole=False, behind=1)


def root_name(designator: e.Expression) -> str:
    while isinstance(designator, e.Apply | e.Component | e.Coindex):
        designator = designator.base
    return designator.name if isinstance(designator, e.Name) else ""


def _data_names(item: e.Expression) -> list[str]:
    if isinstance(item, e.ImpliedDo):
        return [name for inner in item.items for name in _data_names(inner)]
    return [name] if (name := root_name(item)) else []


def _give_length(symbol: Symbol, length: Written) -> None:
    """The `*n` after a name, which for a number is its size in bytes."""
    base = symbol.type.base
    if base in ("character", ""):
        symbol.length = length
    else:
        size = Resolver(symbol.scope, constant=True).term(length.expression).constant or 0
        symbol.type = Type(base, size // 2 if base == "complex" else size)


def _make_constant(symbol: Symbol) -> None:
    symbol.role = "constant"
    settle(symbol)
    if symbol.rank > 0:
        symbol.size = element_count(symbol)
    if symbol.initial is None or symbol.type.base != "integer":
        return
    resolver, initial = Resolver(symbol.scope, constant=True), symbol.initial.expression
    if symbol.rank == 0:
        symbol.value = _representable(resolver.term(initial).constant, symbol.type)
    elif symbol.rank == 1 and isinstance(initial, e.ArrayConstructor):
        symbol.elements = _leading_elements(symbol, initial, resolver)


def _leading_elements(
    vector: Symbol, initial: e.ArrayConstructor, resolver: Resolver
) -> dict[int, int]:
    """The values up to the first item that is no scalar with a known value."""
    elements: dict[int, int] = {}
    [(first, _)] = constant_bounds(vector)
    if first is None:
        return elements
    for subscript, item in enumerate(initial.items, first):
        value = None if isinstance(item, e.ImpliedDo) else resolver.term(item).constant
        if value is None or _representable(value, vector.type) is None:
            break
        elements[subscript] = value
    return elements


def _representable(value: int | None, type_: Type) -> int | None:
    """A BOZ constant that sets the sign bit has a value that the compiler decides."""
    limit = 1 << 8 * (type_.kind if 0 < type_.kind < 16 else 16) - 1
    return value if value is not None and -limit <= value < limit else None


def _mark_initialized(symbol: Symbol) -> None:
    symbol.attributes.add("initialized")
    if symbol.role != "component":
        symbol.attributes.add("save")


def _named_interface(scope: Scope, name: str, active: list[str]) -> Scope | None:
    """The interface in `procedure(name)`. `active` stops a name that leads back to itself."""
    symbol = scope.find_symbol(name)
    if symbol is None or active:
        return None
    active.append(name)
    interface = symbol.find_interface()
    active.clear()
    return interface
