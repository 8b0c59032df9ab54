"""The facts from which the meaning of a name in a scope can be found."""

from collections.abc import Iterator

from factran.extract.facts.sink import Sink
from factran.extract.facts.trees import type_name
from factran.extract.link.symbols import NOT_VARIABLES, Scope


def add_names(scope: Scope, sink: Sink) -> None:
    sink.rows["declared_name"] += [(scope.id, *row) for row in _declared(scope)]
    sink.rows["stated_access"] += [(scope.id, *row) for row in scope.access.items()]
    for usage in scope.usages.values():
        module = usage.module.id if usage.module else usage.name
        listed = [(name, remote) for name, remotes in usage.names.items() for remote in remotes]
        if usage.everything and usage.module and not usage.module.file:
            listed += [(name, name) for name in sorted({*_exports(usage.module)} - usage.renamed)]
        elif usage.everything:
            sink.add("imports_all", scope.id, module)
        sink.rows["imports"] += [(scope.id, name, module, remote) for name, remote in listed]


def _declared(scope: Scope) -> Iterator[tuple[str, str, str, int, str]]:
    for symbol in scope.symbols.values():
        if symbol.role in NOT_VARIABLES and symbol.id != scope.id:
            is_external = symbol.role == "external"
            role = "interface" if is_external and symbol.interface else symbol.role
            label = (symbol.label or symbol.name) if is_external else ""
            yield symbol.name, role, type_name(symbol.type), symbol.type.kind, label
    yield from ((name, "type", "?", 0, "") for name in scope.types)
    for name, generic in scope.generics.items():
        yield name, "generic", "?", 0, ""
        yield from ((specific, "specific", "?", 0, "") for specific in generic.specifics)


def _exports(intrinsic_module: Scope) -> Iterator[str]:
    names = [*intrinsic_module.symbols, *intrinsic_module.generics, *intrinsic_module.types]
    for usage in intrinsic_module.usages.values():
        names += _exports(usage.module) if usage.everything and usage.module else usage.names
    return (name for name in names if not intrinsic_module.is_private(name))
