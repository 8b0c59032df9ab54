"""What a derived type inherits and holds."""

from factran.extract.library.types import Type
from factran.extract.link.symbols import DerivedType, Program, Symbol


def ancestry(type_: Type, program: Program) -> list[DerivedType]:
    """A derived type and then its ancestors, as far as they are known."""
    found: list[DerivedType] = []
    definition = program.types.get(type_.name)
    while definition and definition not in found:
        found.append(definition)
        definition = program.types.get(definition.parent)
    return found


def types_within(type_: Type, program: Program) -> list[Type]:
    """A derived type, and those of its components at any depth that are no pointers."""
    found = [type_] if type_.base == "derived" else []
    for current in found:
        for component in components(current, program):
            is_part = component.type.base == "derived" and "pointer" not in component.attributes
            if is_part and component.type not in found:
                found.append(component.type)
    return found


def components(type_: Type, program: Program) -> list[Symbol]:
    """In the order of a structure constructor, so the inherited ones first."""
    line = reversed(ancestry(type_, program))
    return [component for definition in line for component in definition.components.values()]


def holds_pointer(type_: Type, program: Program) -> bool:
    """Whether a value of this type may have a data pointer in it."""
    for part in types_within(type_, program):
        if not _is_fully_known(part, program) or part.name == "iso_c_binding::c_ptr":
            return True
        if any("pointer" in c.attributes and not c.is_procedure for c in components(part, program)):
            return True
    return False


def may_bind(type_: Type, generic: str, program: Program) -> bool:
    """Whether this type, an extension or a component may have a binding such as `final()`."""
    return any(
        part.polymorphic or any(generic in each.generics for each in ancestry(part, program))
        for part in types_within(type_, program)
    )


def components_bind(type_: Type, generic: str, program: Program) -> bool:
    """Whether the declared type of a component, at any depth, has this generic binding."""
    parts = types_within(type_, program)[1:]
    return any(generic in each.generics for part in parts for each in ancestry(part, program))


def has_initial_state(type_: Type, program: Program) -> bool:
    """Whether INTENT(OUT) may change such an object: by initialization or deallocation."""
    for part in types_within(type_, program):
        if not _is_fully_known(part, program):
            return True
        if any({"initialized", "allocatable"} & c.attributes for c in components(part, program)):
            return True
    return False


def _is_fully_known(type_: Type, program: Program) -> bool:
    """Whether we have every component of an object that is declared with this type."""
    line = ancestry(type_, program)
    if not line or line[-1].parent or type_.polymorphic:
        return False
    return not any(definition.has_gaps for definition in line)
