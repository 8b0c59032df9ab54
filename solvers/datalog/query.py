"""Answering a query, which is the body of a rule."""

import re
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from factran.solvers.datalog.check import Names
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.inference import infer, variable_kinds
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.plain_query import plain_query
from factran.solvers.datalog.program import Field, Program, Relation, Table, own_key
from factran.solvers.datalog.scoping import normalize
from factran.solvers.datalog.source import Source, text_code
from factran.solvers.datalog.strata import stratify
from factran.solvers.datalog.syntax import (
    Alternatives,
    Atom,
    Constant,
    Constraint,
    Feature,
    Literal,
    Place,
    Rewrite,
    Rule,
    Term,
    Variable,
    atoms,
    variables,
    walk,
)
from factran.solvers.datalog.types import PRIMITIVES

if TYPE_CHECKING:
    from factran.solvers.datalog.rule_file import RuleFile

ANSWER = own_key("#query")
_NAME_TYPES = frozenset(
    ("Procedure", "Variable", "Scope", "Name", "Type", "Statement", "Expression", "Site", "Loop")
) | {"Block", "Path"}
_STRING = re.compile(r'"(?:\\.|[^"\\])*"')
_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


@dataclass(frozen=True)
class Query:
    source: Source
    """The text, with names in lower case."""
    body: Alternatives
    answer: Relation
    features: list[Feature]
    names: Names
    rules: "RuleFile | None"
    """The user's own, whose relations it can mention."""

    @property
    def program(self) -> Program:
        """The rules of `answer`."""
        if self.features:
            raise self.features[0].at.needs_souffle(self.features[0].description)
        answer = self.answer
        relations = {**self.names.by_key, ANSWER: answer}
        written = variables(literal for literals in self.body for literal in literals)
        head = Atom(answer.at, ANSWER, tuple(replace(written[each.name]) for each in answer.fields))
        rules = [
            infer(normalize(Rule(answer.at, head, literals)), relations, self.names.types)
            for literals in self.body
        ]
        return Program({ANSWER: answer}, stratify({ANSWER: answer}, rules))


def read_query(
    text: str, library: Library, rules: "RuleFile | None" = None, *, private: bool = False
) -> Query:
    """With `private`, it can also mention the undocumented relations."""
    names = rules.names if rules else library.names
    if private:
        names = replace(names, relations={**library.program.relations, **names.relations})
    source = Source.of(text_code(text, "query"))
    body, features = _parse(source)
    if (folded := _with_lower_case_names(source, body, names)) != source:
        body, features = _parse(source := folded)
    resolve = Rewrite(on_atom=names.resolve)
    body = tuple(resolve.body(literals) for literals in body)
    at = source.place(0)
    fields: dict[str, Field] = {}
    for literals in body:
        named = variables(literals, aggregates=False)
        # Scoping first, since two aggregates may each have a local of one name.
        head = Atom(at, ANSWER, tuple(named.values()))
        scoped = literals if features else normalize(Rule(at, head, literals)).body
        kinds = variable_kinds(scoped, names.by_key, names.types)
        fields = {name: Field(name, PRIMITIVES[kinds[name]]) for name in named} | fields
    columns = sorted(fields, key=lambda name: _first_place(name, body))
    answer = Relation(ANSWER, "query", tuple(fields[name] for name in columns), at)
    return Query(source, body, answer, features, names, rules)


def _parse(source: Source) -> tuple[Alternatives, list[Feature]]:
    if body := plain_query(source):
        return body, []
    from factran.solvers.datalog.parser import parse_query

    return parse_query(source)


def _first_place(name: str, body: Alternatives) -> tuple[int, int]:
    nodes = walk(literal for literals in body for literal in literals)
    places = [node.at for node in nodes if isinstance(node, Variable) and node.name == name]
    return min((place.line.number, place.column) for place in places)


def _with_lower_case_names(source: Source, body: Alternatives, names: Names) -> Source:
    """Fortran ignores case, so fold relations' names, and text that stands for a Fortran name."""
    lines = source.text.split("\n")

    def fold(at: Place, length: int) -> None:
        line, start = lines[at.line.number - 1], at.column - 1
        part = line[start : start + length]
        lines[at.line.number - 1] = line[:start] + part.translate(_LOWER) + line[start + length :]

    for literals in body:
        for atom in atoms(literals):
            if atom.relation not in names.relations and atom.relation.lower() in names.relations:
                fold(atom.at, len(atom.relation))
        for term in _names_among(literals, names.relations):
            rest = lines[term.at.line.number - 1][term.at.column - 1 :]
            if found := _STRING.match(rest):
                fold(term.at, found.end())
    return replace(source, text="\n".join(lines))


def _names_among(body: tuple[Literal, ...], relations: Mapping[str, Relation]) -> Iterator[Term]:
    """The constants that stand in a column of names, or are compared with a variable that does."""
    named: set[str] = set()
    cased: set[str] = set()
    for atom in atoms(body):
        relation = relations.get(atom.relation) or relations.get(atom.relation.lower())
        for term, field in zip(atom.arguments, relation.fields if relation else (), strict=False):
            holds_names = field.type.name in _NAME_TYPES
            if isinstance(term, Variable):
                (named if holds_names else cased).add(term.name)
            elif isinstance(term, Constant) and holds_names:
                yield term
    for node in walk(body):
        if isinstance(node, Constraint) and not node.operator.endswith("match"):
            for one, other in (node.arguments, node.arguments[::-1]):
                if isinstance(one, Variable) and one.name in named - cased:
                    yield other


def answer_query(query: Query, evaluator: Evaluator) -> Table:
    with evaluator.using_rules(query.rules):
        return evaluator.run(query.program, [ANSWER])[0][ANSWER]
