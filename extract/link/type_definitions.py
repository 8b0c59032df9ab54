"""Declares derived types, with their components and bindings."""

from collections.abc import Iterator
from dataclasses import replace

from factran.extract.link.entities import (
    ACCESS,
    declare_entities,
    describe,
    give_access,
    give_shape,
)
from factran.extract.link.nesting import Item, Line, Nest
from factran.extract.link.resolve import Resolver
from factran.extract.link.symbols import Binding, DerivedType, Scope, Symbol
from factran.extract.source.records import MissingInclude
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

_Declaring = tuple[Line, s.Syntax]


def name_type(name: str, scope: Scope) -> DerivedType:
    """Make the name known, since a pointer component may use it before its definition."""
    if name not in scope.types:
        id_ = scope.construct().declare(name).id if scope.kind == "construct" else ""
        definition = DerivedType(id_ or f"{scope.home}::{name}", name, scope)
        scope.types[name] = scope.program.types[definition.id] = definition
    return scope.types[name]


def define_type(opening: s.TypeDefinition, nest: Nest, scope: Scope) -> None:
    definition = name_type(opening.name, scope)
    definition.attributes |= opening.attributes - ACCESS
    give_access(opening.name, opening.attributes, scope)
    if opening.parameters:
        definition.attributes.add("parameterized")
    if opening.parent:
        definition.parent = Resolver(scope).type(e.TypeSpec("type", name=opening.parent)).name
    # Type parameters are names of the definition alone.
    inner = scope.construct()
    for name in opening.parameters:
        inner.symbols[name] = Symbol(name, inner, "constant", f"?::{name}")
    for arm in nest.arms:
        _define_part(definition, list(_lines(arm.items, definition, scope)), inner)


def _lines(items: list[Item], outer: DerivedType, scope: Scope) -> Iterator[_Declaring]:
    """Those that declare its members. A STRUCTURE may also hold others, and constants."""
    for item in items:
        if isinstance(item, Nest) and isinstance(inner := item.opening.syntax, s.TypeDefinition):
            name = inner.name or f"{outer.name}${inner.fields[0].name}"
            define_type(replace(inner, name=name), item, scope)
            spec = e.TypeSpec("type", name=name)
            yield item.opening, s.Declaration(spec, frozenset(), inner.fields)
        elif isinstance(item, MissingInclude):
            outer.has_gaps = True
        elif isinstance(item, Line):
            outer.has_gaps |= isinstance(item.syntax, s.Unparsed)
            if isinstance(item.syntax, s.Declaration) and "parameter" in item.syntax.attributes:
                declare_entities(item.syntax, item, scope)
            else:
                yield item, item.syntax


def _define_part(definition: DerivedType, lines: list[_Declaring], scope: Scope) -> None:
    """The components and the bindings each have a default accessibility of their own."""
    is_private_by_default = False
    overlays = 0

    def is_private(attributes: frozenset[str]) -> bool:
        return "private" in attributes if attributes & ACCESS else is_private_by_default

    for line, syntax in lines:
        match syntax:
            case s.Overlay():
                overlays += -1 if syntax.is_end else 1
            case s.Declaration(entities=()) as declaration:
                is_private_by_default |= "private" in declaration.attributes
            case s.Declaration() as declaration:
                is_hidden = is_private(declaration.attributes)
                _declare_components(definition, declaration, line, scope, is_hidden)
                if overlays:
                    definition.overlaid.update(each.name for each in declaration.entities)
            case s.Binding() as binding:
                for name, procedure in binding.bindings:
                    bound = Binding(procedure, binding.attributes, binding.passed)
                    definition.bindings[name] = bound
                    if is_private(binding.attributes):
                        definition.private_bindings.add(name)
            case s.Generic() as generic:
                definition.generics.setdefault(generic.name, []).extend(generic.specifics)
                if is_private(generic.attributes):
                    definition.private_bindings.add(generic.name)


def _declare_components(
    definition: DerivedType, declaration: s.Declaration, line: Line, scope: Scope, is_private: bool
) -> None:
    for entity in declaration.entities:
        symbol = Symbol(entity.name, scope, "component", f"{definition.id}%{entity.name}")
        definition.components[entity.name] = symbol
        give_shape(symbol, entity, line)
        describe(symbol, entity, declaration, line)
        if is_private:
            symbol.attributes.add("private")
