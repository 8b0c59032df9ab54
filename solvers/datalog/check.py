"""From definitions to a checked program, with names resolved against those already visible."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from factran.solvers.datalog.inference import infer
from factran.solvers.datalog.program import Field, Program, Relation, Type
from factran.solvers.datalog.scoping import normalize
from factran.solvers.datalog.strata import stratify
from factran.solvers.datalog.syntax import (
    Atom,
    Declaration,
    Definition,
    Directive,
    Place,
    Rewrite,
    Rule,
    TypeDeclaration,
    Variable,
    did_you_mean,
)
from factran.solvers.datalog.types import PRIMITIVES, declare_types, unknown_type
from factran.store.wording import counted


@dataclass(frozen=True)
class Names:
    """What a rule can mention, by the name that it writes."""

    types: Mapping[str, Type] = field(default_factory=lambda: PRIMITIVES)
    relations: Mapping[str, Relation] = field(default_factory=dict)

    @property
    def by_key(self) -> dict[str, Relation]:
        return {relation.key: relation for relation in self.relations.values()}

    def relation(self, name: str, at: Place) -> Relation:
        if name not in self.relations:
            remedy = (
                "`factran schema` lists the shipped relations. Your own need a `.decl`, and a "
                "query needs their file in --rules."
            )
            raise at.error(
                f"there is no relation `{name}`", did_you_mean(name, self.relations, remedy)
            )
        return self.relations[name]

    def resolve(self, atom: Atom) -> Atom:
        relation = self.relation(atom.relation, atom.at)
        if len(atom.arguments) != (arity := len(relation.fields)):
            raise atom.at.error(
                f"`{relation.name}` has {counted(arity, 'column')}, not {len(atom.arguments)}",
                f"It is {relation.signature}. Write `_` for a column that does not matter.",
            )
        return replace(atom, relation=relation.key)


def declare(definitions: list[Definition], visible: Names, key: Callable[[str], str]) -> Names:
    """Add the declared types and relations to the visible ones, which they shadow."""
    types = declare_types((d for d in definitions if isinstance(d, TypeDeclaration)), visible.types)
    inputs = {d.relation for d in definitions if isinstance(d, Directive) and d.action == "input"}
    relations: dict[str, Relation] = {}
    for each in definitions:
        if isinstance(each, Declaration):
            if each.name in relations:
                raise each.at.error(
                    f"`{each.name}` is already declared at {relations[each.name].at}",
                    "Rename one. If a file is included twice, start it with `.once`.",
                )
            fields = tuple(_fields(each, types))
            relations[each.name] = Relation(
                key(each.name), each.name, fields, each.at, each.documentation, each.name in inputs
            )
    names = Names(types, {**visible.relations, **relations})
    for each in definitions:
        if isinstance(each, Rule):
            _require_own(names.relation(each.head.relation, each.at), relations, each.at, "rules")
        elif isinstance(each, Directive):
            relation = names.relation(each.relation, each.at)
            if each.action == "input":
                _require_own(relation, relations, each.at, "`.input`")
    return names


def _fields(declaration: Declaration, types: Mapping[str, Type]) -> Iterator[Field]:
    seen = set()
    for attribute in declaration.attributes:
        if attribute.name in seen:
            raise attribute.at.error(f"two columns are named `{attribute.name}`", "Rename one.")
        if attribute.type.text not in types:
            raise unknown_type(attribute.type, types)
        seen.add(attribute.name)
        yield Field(attribute.name, types[attribute.type.text])


def _require_own(relation: Relation, own: Mapping[str, Relation], at: Place, what: str) -> None:
    if relation.name not in own:
        raise at.error(
            f"`{relation.name}` is a shipped relation, so it cannot take your {what}",
            "It is there already. To extend it, copy it into a relation with another name; to "
            f"replace it in this file, write `.decl {relation.signature}`.",
        )


def check(definitions: list[Definition], names: Names, extra: Iterable[Rule] = ()) -> Program:
    """Check and stratify the rules. `extra` are made by us, with keys in place of names."""
    by_key = names.by_key
    resolve = Rewrite(on_atom=names.resolve)
    rules = [
        infer(normalize(resolve.rule(each)), by_key, names.types)
        for each in definitions
        if isinstance(each, Rule)
    ]
    rules += extra
    relations: dict[str, Relation] = {}
    for each in definitions:
        if isinstance(each, Declaration):
            relation = names.relations[each.name]
            relations[relation.key] = relation
            if "eqrel" in each.qualifiers:
                rules = _close_equivalence(relation, rules, relations)
    return Program(relations, stratify(relations, rules))


def make_rule(head: Relation, columns: str, *body: tuple[Relation, str]) -> Rule:
    """A typed rule with one character for each variable, such as `xz`, `xy`, `yz`."""

    def atom(relation: Relation, names: str) -> Atom:
        pairs = zip(names, relation.kinds, strict=True)
        return Atom(head.at, relation.key, tuple(Variable(head.at, *pair) for pair in pairs))

    return Rule(head.at, atom(head, columns), tuple(atom(*each) for each in body))


def _close_equivalence(
    relation: Relation, rules: list[Rule], relations: dict[str, Relation]
) -> list[Rule]:
    """Walk the stated pairs. Joining the closure with itself would take cubic time."""
    if len(relation.fields) != 2 or relation.fields[0].type.parts != relation.fields[1].type.parts:
        raise relation.at.error(
            "an `eqrel` needs two columns of one type", "Change the columns, or remove `eqrel`."
        )
    link = replace(relation, key=f"{relation.key}#link", documentation="", is_input=False)
    relations[link.key] = link
    stated = [
        replace(rule, head=replace(rule.head, relation=link.key))
        if rule.head.relation == relation.key
        else rule
        for rule in rules
    ]
    if relation.is_input:
        stated.append(make_rule(link, "xy", (relation, "xy")))
    return [
        *stated,
        make_rule(link, "yx", (link, "xy")),
        make_rule(relation, "xx", (link, "xy")),
        make_rule(relation, "xz", (relation, "xy"), (link, "yz")),
    ]
