"""Type declarations, and the subset order between types."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from factran.solvers.datalog.program import Type
from factran.solvers.datalog.syntax import KINDS, Name, TypeDeclaration, did_you_mean
from factran.store.errors import RuleError

PRIMITIVES: dict[str, Type] = {kind: Type(kind, kind, ((kind,),)) for kind in KINDS}
_HABITS = {"string": "symbol", "str": "symbol", "int": "number", "integer": "number"}


def is_subtype(lesser: Type, greater: Type) -> bool:
    return all(_lies_in(part, greater) for part in lesser.parts)


def intersection(first: Type, second: Type) -> Type | None:
    if is_subtype(first, second):
        return first
    if is_subtype(second, first):
        return second
    parts = [part for part in first.parts if _lies_in(part, second)]
    parts += [part for part in second.parts if _lies_in(part, first)]
    return Type(f"{first.name} and {second.name}", first.kind, tuple(parts)) if parts else None


def _lies_in(part: tuple[str, ...], whole: Type) -> bool:
    return any(part[: len(other)] == other for other in whole.parts)


def unknown_type(name: Name, known: Iterable[str]) -> RuleError:
    remedy = did_you_mean(name.text, known, "Declare a new type with `.type`.")
    if name.text.lower() in _HABITS:
        remedy = f"Did you mean `{_HABITS[name.text.lower()]}`?"
    return name.at.error(f"there is no type `{name.text}`", remedy)


def declare_types(
    declarations: Iterable[TypeDeclaration], visible: Mapping[str, Type]
) -> dict[str, Type]:
    """The visible types, and the declared ones, which shadow them."""
    declared: dict[str, TypeDeclaration] = {}
    for each in declarations:
        if each.name in PRIMITIVES:
            raise each.at.error(f"`{each.name}` is a built-in type", "Choose another name.")
        if (first := declared.setdefault(each.name, each)) is not each:
            raise each.at.error(
                f"type `{each.name}` is already declared at {first.at}",
                "Rename one. If a file is included twice, start it with `.once`.",
            )
    types = {name: each for name, each in visible.items() if name not in declared}

    def resolve(name: Name, path: tuple[str, ...]) -> Type:
        if name.text in path:
            raise name.at.error(
                f"type `{name.text}` is defined in terms of itself",
                "Base it on `symbol`, `number`, `unsigned` or `float`.",
            )
        if name.text not in types:
            if name.text not in declared:
                raise unknown_type(name, [*types, *declared])
            declaration = declared[name.text]
            members = [resolve(member, (*path, name.text)) for member in declaration.members]
            defined = _define(declaration, members)
            types[name.text] = replace(defined, documentation=declaration.documentation)
        return types[name.text]

    for each in declared.values():
        resolve(Name(each.at, each.name), ())
    return types


def _define(declaration: TypeDeclaration, members: list[Type]) -> Type:
    name = declaration.name
    if declaration.form == "compound":
        return Type(name, "symbol", ((name,),), is_compound=True)
    first = members[0]
    if declaration.form == "subtype":
        if len(first.parts) > 1:
            raise declaration.members[0].at.error(
                f"`{first.name}` is a union, which cannot have subtypes",
                "Derive the subtype from one of its members.",
            )
        return replace(first, name=name, parts=((*first.parts[0], name),))
    for written, member in zip(declaration.members, members, strict=True):
        if member.kind != first.kind:
            raise written.at.error(
                f"union `{name}` mixes {first.kind} and {member.kind}",
                "All members of a union must derive from one primitive type.",
            )
    parts = dict.fromkeys(part for member in members for part in member.parts)
    return replace(first, name=name, parts=tuple(parts))
