"""Instantiating components: `.init x = C` copies C's definitions under the names `x.NAME`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from factran.solvers.datalog.syntax import (
    Cast,
    Component,
    Declaration,
    Definition,
    Directive,
    Instance,
    Item,
    Name,
    Override,
    Reference,
    Rewrite,
    Rule,
    Term,
    TypeDeclaration,
    did_you_mean,
)
from factran.store.wording import counted

_MAXIMUM_DEPTH = 50


@dataclass(frozen=True)
class _Scope:
    """The inside of a component, or the top level."""

    items: tuple[Item, ...]
    bases: tuple[Reference, ...]
    outer: "_Scope | None"
    suggested: tuple[str, ...] = ()


def instantiate(items: tuple[Item, ...], shipped: Iterable[str] = ()) -> list[Definition]:
    """The program with no components left. `shipped` are suggested for a name that is wrong."""
    for item in items:
        if isinstance(item, Override):
            raise item.at.error("`.override` belongs inside a component", "Move or remove it.")
    return _contents(_Scope(items, (), None, tuple(shipped)), {}, 0)


def _contents(scope: _Scope, binding: Mapping[str, str], depth: int) -> list[Definition]:
    _check_names_differ(scope.items)
    inherited = [
        definition for base in scope.bases for definition in _expand(base, scope, binding, depth)
    ]
    overridable = {
        each.name
        for each in inherited
        if isinstance(each, Declaration) and "overridable" in each.qualifiers
    }
    own: list[Definition] = []
    for item in scope.items:
        if isinstance(item, Override):
            if item.relation not in overridable:
                raise item.at.error(
                    f"`{item.relation}` is not an overridable relation of a base component",
                    "Write `overridable` after its `.decl` there.",
                )
            inherited = [
                each
                for each in inherited
                if not (isinstance(each, Rule) and each.head.relation == item.relation)
            ]
        elif isinstance(item, Instance):
            own += _prefixed(item.name, _expand(item.component, scope, binding, depth))
        elif not isinstance(item, Component):
            own.append(_renamed(item, {}, binding) if binding else item)
    return inherited + own


def _check_names_differ(items: Iterable[Item]) -> None:
    seen: dict[tuple[type, str], Item] = {}
    for item in items:
        if isinstance(item, Component | Instance):
            name = item.name if isinstance(item, Instance) else item.signature.name
            if (first := seen.setdefault((type(item), name), item)) is not item:
                raise item.at.error(f"`{name}` is already defined at {first.at}", "Rename one.")


def _expand(
    reference: Reference, scope: _Scope, binding: Mapping[str, str], depth: int
) -> list[Definition]:
    name = binding.get(reference.name, reference.name)
    if depth > _MAXIMUM_DEPTH:
        raise reference.at.error(
            f"component `{name}` contains or inherits from itself", "Break the cycle."
        )
    visible = _visible(scope)
    if name not in visible:
        raise reference.at.error(
            f"there is no component `{name}`",
            did_you_mean(name, [*visible, *scope.suggested], "Define it with `.comp`."),
        )
    component, home = visible[name]
    formals = component.signature.parameters
    if len(formals) != len(reference.parameters):
        raise reference.at.error(
            f"component `{name}` takes {counted(len(formals), 'parameter')}, "
            f"not {len(reference.parameters)}",
            f"It is defined as `{name}<{', '.join(formals)}>`." if formals else "Leave them out.",
        )
    actuals = [binding.get(parameter, parameter) for parameter in reference.parameters]
    inner = {**binding, **dict(zip(formals, actuals, strict=True))}
    return _contents(
        _Scope(component.items, component.bases, home, scope.suggested), inner, depth + 1
    )


def _visible(scope: _Scope | None) -> dict[str, tuple[Component, _Scope]]:
    """The components that can be named here, each with the scope that defines it."""
    if scope is None:
        return {}
    outer = _visible(scope.outer)
    return outer | dict(_members(scope, outer, frozenset()))


def _members(
    scope: _Scope, outer: Mapping[str, tuple[Component, _Scope]], seen: frozenset[str]
) -> Iterator[tuple[str, tuple[Component, _Scope]]]:
    for base in scope.bases:
        if base.name in outer and base.name not in seen:
            component, home = outer[base.name]
            inside = _Scope(component.items, component.bases, home)
            yield from _members(inside, outer, seen | {base.name})
    for item in scope.items:
        if isinstance(item, Component):
            yield item.signature.name, (item, scope)


def _prefixed(instance: str, definitions: list[Definition]) -> list[Definition]:
    """Names that the instance does not declare stay as they are, and so resolve further out."""
    relations = {d.name: f"{instance}.{d.name}" for d in definitions if isinstance(d, Declaration)}
    types = {d.name: f"{instance}.{d.name}" for d in definitions if isinstance(d, TypeDeclaration)}
    return [_renamed(definition, relations, types) for definition in definitions]


def _renamed(
    definition: Definition, relations: Mapping[str, str], types: Mapping[str, str]
) -> Definition:
    def relation(name: str) -> str:
        return relations.get(name, name)

    def type_name(name: Name) -> Name:
        return replace(name, text=types.get(name.text, name.text))

    def cast(_: Term, term: Term) -> Term:
        return replace(term, type=type_name(term.type)) if isinstance(term, Cast) else term

    match definition:
        case TypeDeclaration(name=name, members=members):
            members = tuple(map(type_name, members))
            return replace(definition, name=types.get(name, name), members=members)
        case Declaration(name=name, attributes=attributes):
            attributes = tuple(replace(each, type=type_name(each.type)) for each in attributes)
            return replace(definition, name=relation(name), attributes=attributes)
        case Directive():
            return replace(definition, relation=relation(definition.relation))
        case Rule():
            rewrite = Rewrite(cast, lambda atom: replace(atom, relation=relation(atom.relation)))
            return rewrite.rule(definition)
