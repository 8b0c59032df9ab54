"""Shipped components that users' files can `.init` with no include.

The text of those that a file names is added to it, so both engines see one ordinary program. In
that text every shipped name has a prefix, which keeps the user's own names from capturing it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from factran.solvers.datalog.check import Names
from factran.solvers.datalog.private_cache import Deferred
from factran.solvers.datalog.source import Code, Source
from factran.solvers.datalog.syntax import (
    Atom,
    Cast,
    Component,
    Declaration,
    Instance,
    Item,
    Line,
    Name,
    Place,
    Reference,
    Rule,
    TypeDeclaration,
    walk,
)

RELATION_PREFIX = "factran."
PREFIX = "factran_"
"""Of types and components, whose names cannot hold a dot."""

_BRACE = re.compile(r'"(?:\\.|[^"\\])*"|[{}]')


@dataclass(frozen=True)
class Template:
    """A component that has a `///` comment, or that such a one needs."""

    name: str
    documentation: str
    file: str
    code: Sequence[tuple[str, Line]]
    components: tuple[str, ...]
    relations: tuple[str, ...]
    types: tuple[str, ...]
    """These three are the shipped names that the code mentions."""


def references(items: Iterable[Item]) -> Iterator[Reference]:
    """Each mention of a component, at any depth."""
    for item in items:
        if isinstance(item, Instance):
            yield item.component
        elif isinstance(item, Component):
            yield from item.bases
            yield from references(item.items)


def make_templates(items: Sequence[Item], source: Source, names: Names) -> dict[str, Template]:
    components = {item.signature.name: item for item in items if isinstance(item, Component)}
    wanted = [name for name, component in components.items() if component.documentation]
    templates: dict[str, Template] = {}
    for name in wanted:
        templates[name] = _template(components[name], components, source, names)
        wanted += [each for each in templates[name].components if each not in wanted]
    return templates


def needed(asked: Iterable[str], templates: Mapping[str, Template]) -> tuple[Code, list[Template]]:
    """The text that defines these components under their plain names, and all that it is from."""
    code: Code = []
    used = [templates[name] for name in asked]
    for template in used:
        (first, line), *rest = template.code
        code += [(first.replace(PREFIX, "", 1), line), *rest]
    inner: list[str] = []
    for template in used:
        for name in template.components:
            if name not in inner:
                inner.append(name)
                used.append(templates[name])
                code += templates[name].code
    return code, used


def _members(component: Component, components: Mapping[str, Component]) -> Iterator[Item]:
    yield from component.items
    for base in component.bases:
        if base.name in components:
            yield from _members(components[base.name], components)


def _mentions(items: Iterable[Item]) -> Iterator[Atom | Name]:
    """The atoms, and the names of types."""
    for item in items:
        if isinstance(item, Rule):
            for node in walk([item.head, *item.body]):
                if isinstance(node, Atom | Cast):
                    yield node if isinstance(node, Atom) else node.type
        elif isinstance(item, Declaration):
            yield from (attribute.type for attribute in item.attributes)
        elif isinstance(item, TypeDeclaration):
            yield from item.members
        elif isinstance(item, Component):
            yield from _mentions(item.items)


def _names_in(reference: Reference) -> Iterator[Name]:
    """A parameter can be a component too. All are on the line of the reference."""
    line, start = reference.at.line, reference.at.column - 1
    for name in (reference.name, *reference.parameters):
        start = line.text.index(name, start)
        yield Name(Place(line, start + 1), name)
        start += len(name)


def _template(
    component: Component, components: Mapping[str, Component], source: Source, names: Names
) -> Template:
    declared = Declaration | TypeDeclaration | Instance
    own = {item.name for item in _members(component, components) if isinstance(item, declared)}
    own.update(component.signature.parameters)
    named = (name for each in references([component]) for name in _names_in(each))
    others = [name for name in named if name.text in components]
    prefixes = {each.at: PREFIX for each in (component.signature, *others)}
    relations, types = set(), set()
    for node in _mentions(component.items):
        if isinstance(node, Atom):
            if node.relation in names.relations and node.relation.partition(".")[0] not in own:
                prefixes[node.at] = RELATION_PREFIX
                relations.add(node.relation)
        elif node.text in names.types.keys() - own and names.types[node.text].kind != node.text:
            prefixes[node.at] = PREFIX
            types.add(node.text)
    return Template(
        component.signature.name,
        component.documentation,
        component.at.line.file,
        Deferred(_prefixed(_text(component, source), prefixes)),
        tuple(dict.fromkeys(each.text for each in others)),
        tuple(sorted(relations)),
        tuple(sorted(types)),
    )


def _text(component: Component, source: Source) -> Code:
    """Its lines, which it shares with nothing else."""
    code, depth = [], 0
    for text, line in source.code[source.lines.index(component.at.line) :]:
        code.append((text, line))
        marks = _BRACE.findall(text)
        depth += marks.count("{") - marks.count("}")
        if "}" in marks and not depth:
            break
    return code


def _prefixed(code: Code, prefixes: Mapping[Place, str]) -> Iterator[tuple[str, Line]]:
    on_line: dict[Line, list[tuple[int, str]]] = defaultdict(list)
    for place, prefix in prefixes.items():
        on_line[place.line].append((place.column - 1, prefix))
    for text, line in code:
        for start, prefix in sorted(on_line[line], reverse=True):
            text = text[:start] + prefix + text[start:]
        yield text, line
