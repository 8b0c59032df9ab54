"""What the first statement of a procedure declares, and the names that the linker sees."""

from dataclasses import replace

from factran.extract.link.nesting import Line, Unit
from factran.extract.link.symbols import Scope, Symbol
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s


def heading_of(unit: Unit, entry: Line | None) -> s.Heading:
    if entry is None:
        return unit.heading
    assert isinstance(entry.syntax, s.Heading)
    return replace(entry.syntax, kind=unit.heading.kind, prefixes=unit.heading.prefixes)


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


def declare_heading(unit: Unit, scope: Scope, heading: s.Heading) -> None:
    scope.dummies = [None if n == "*" else scope.declare(n, "dummy") for n in heading.dummies]
    if heading.kind == "function":
        scope.result = scope.declare(heading.result or heading.name, "result")
    for symbol in scope.symbols.values():
        symbol.lines.append(unit.opening)
    if heading.kind not in ("function", "subroutine"):
        return
    for other in (heading_of(unit, entry) for entry in (None, *unit.entries)):
        for name in sorted(set(other.dummies) - scope.symbols.keys() - {"*"}):
            scope.declare(name).attributes.add("absent")
        if other.kind == "function":
            scope.declare(other.result or other.name, "result")
    itself = Symbol(heading.name, scope, "procedure", scope.id, interface=lambda: scope)
    if heading.name in scope.symbols:
        # Without RESULT, a function's name is a variable, and its own calls look under `(name)`.
        scope.symbols[f"({heading.name})"] = itself
    elif not scope.host:
        scope.symbols[heading.name] = itself


def copy_interface(scope: Scope, heading: s.Heading) -> None:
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
