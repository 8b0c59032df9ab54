"""Declarations for the relations that rules at the prompt define without one."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from factran.solvers.datalog.check import Names, declare
from factran.solvers.datalog.inference import variable_kinds
from factran.solvers.datalog.program import Field, Relation, own_key
from factran.solvers.datalog.syntax import (
    Constraint,
    Declaration,
    Item,
    Rewrite,
    Rule,
    TypeDeclaration,
    Variable,
    atoms,
)


def undeclared(items: Iterable[Item], visible: Names) -> Iterator[Relation]:
    """Each takes its columns from its first rule that reads only what is known by then."""
    listed = list(items)
    declared = [item for item in listed if isinstance(item, Declaration | TypeDeclaration)]
    names = declare(list(declared), visible, own_key)
    rules = [item for item in listed if isinstance(item, Rule) and "." not in item.head.relation]
    while pending := [rule for rule in rules if rule.head.relation not in names.relations]:
        heads = {rule.head.relation for rule in pending}
        ready = [rule for rule in pending if heads.isdisjoint(a.relation for a in atoms(rule.body))]
        if not ready:
            raise pending[0].at.error(
                f"the columns of `{pending[0].head.relation}` are not known yet",
                "Enter a rule for it that is not recursive first, or a `.decl`.",
            )
        relation = _relation(ready[0], names)
        names = replace(names, relations={**names.relations, relation.name: relation})
        yield relation


def _relation(rule: Rule, names: Names) -> Relation:
    body, head = Rewrite(on_atom=names.resolve).body(rule.body), rule.head
    typed: dict[str, Field] = {}
    for atom in atoms(body):
        for term, field in zip(atom.arguments, names.by_key[atom.relation].fields, strict=True):
            if isinstance(term, Variable):
                typed.setdefault(term.name, field)
    equations = [
        Constraint(term.at, "=", (Variable(term.at, f"#{column}"), term))
        for column, term in enumerate(head.arguments)
    ]
    kinds = variable_kinds([*body, *equations], names.by_key, names.types)
    fields: dict[str, Field] = {}
    for column, term in enumerate(head.arguments):
        written = term.name if isinstance(term, Variable) else ""
        name = written if written and written not in fields else f"arg{column + 1}"
        known = typed.get(written)
        is_named = known and known.type.name in names.types
        fields[name] = Field(
            name, known.type if known and is_named else names.types[kinds[f"#{column}"]]
        )
    return Relation(own_key(head.relation), head.relation, tuple(fields.values()), head.at)
