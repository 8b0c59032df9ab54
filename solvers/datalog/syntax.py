"""Soufflé's language as data.

These classes have no `slots`: the shipped library is kept pickled, and loads much faster without.
A node's place is left out of `==` and `repr`, so moving a rule does not change its fingerprint.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal as OneOf

from factran.store.errors import Location, RuleError

Kind = OneOf["symbol", "number", "unsigned", "float"]
KINDS: tuple[Kind, ...] = ("number", "unsigned", "float", "symbol")
Value = str | int | float


@dataclass(frozen=True)
class Line:
    file: str
    number: int
    text: str


@dataclass(frozen=True)
class Place:
    line: Line
    column: int

    def __str__(self) -> str:
        return f"{self.line.file}:{self.line.number}"

    def error(self, cause: str, remedy: str = "") -> RuleError:
        location = Location(self.line.file, self.line.number, self.column)
        return RuleError(cause, remedy, location, self.line.text)

    def needs_souffle(self, feature: str) -> RuleError:
        return self.error(
            f"the embedded engine does not support {feature}",
            "Run this with `--engine souffle`, which needs Soufflé on PATH.",
        )


@dataclass(frozen=True)
class Feature:
    """A use of something that only Soufflé evaluates."""

    at: Place
    description: str


@dataclass(frozen=True)
class Node:
    at: Place = field(compare=False, repr=False)


@dataclass(frozen=True)
class Name(Node):
    text: str


# A term's `kind` means something only after type inference.


@dataclass(frozen=True)
class Variable(Node):
    name: str
    """Names that the checker makes contain `#`, after the part that the user wrote, if any."""
    kind: Kind = "number"

    @property
    def written(self) -> str:
        return self.name.partition("#")[0]


@dataclass(frozen=True)
class Wildcard(Node):
    kind: Kind = "number"


@dataclass(frozen=True)
class Constant(Node):
    value: Value
    kind: Kind


@dataclass(frozen=True)
class Operation(Node):
    operator: str
    arguments: tuple[Term, ...]
    kind: Kind = "number"


@dataclass(frozen=True)
class Cast(Node):
    arguments: tuple[Term, ...]
    type: Name
    kind: Kind = "number"


@dataclass(frozen=True)
class Aggregate(Node):
    function: str
    target: Term | None
    body: tuple[Literal, ...]
    injected: tuple[str, ...] = ()
    """The variables whose values come from outside. Scoping fills this in, and the next."""
    distinct: bool = False
    """Whether it ranges over distinct values of its named variables, not over its atom's rows."""
    kind: Kind = "number"


Term = Variable | Wildcard | Constant | Operation | Cast | Aggregate


@dataclass(frozen=True)
class Atom(Node):
    relation: str
    arguments: tuple[Term, ...]
    negated: bool = False


@dataclass(frozen=True)
class Constraint(Node):
    operator: str
    """A comparison, or `match` or `contains` with or without a leading `!`."""
    arguments: tuple[Term, ...]


Literal = Atom | Constraint
Alternatives = tuple[tuple[Literal, ...], ...]


@dataclass(frozen=True)
class Rule(Node):
    """One head and one conjunction: the parser multiplies out heads and disjunctions."""

    head: Atom
    body: tuple[Literal, ...]


@dataclass(frozen=True)
class TypeDeclaration(Node):
    name: str
    form: OneOf["subtype", "union", "compound"]
    """An alias is a union of one. Records and algebraic data types are compound."""
    members: tuple[Name, ...]
    documentation: str = ""


@dataclass(frozen=True)
class Attribute(Node):
    name: str
    type: Name


@dataclass(frozen=True)
class Declaration(Node):
    name: str
    attributes: tuple[Attribute, ...]
    qualifiers: tuple[str, ...]
    documentation: str


@dataclass(frozen=True)
class Directive(Node):
    action: OneOf["input", "output", "printsize"]
    relation: str
    parameters: dict[str, str]
    span: tuple[int, int]
    """Its offsets in the source text, from which Soufflé's copy omits it."""


@dataclass(frozen=True)
class Reference(Node):
    """A component's name with its parameters."""

    name: str
    parameters: tuple[str, ...]


@dataclass(frozen=True)
class Component(Node):
    signature: Reference
    bases: tuple[Reference, ...]
    items: tuple[Item, ...]
    documentation: str = ""


@dataclass(frozen=True)
class Instance(Node):
    name: str
    component: Reference


@dataclass(frozen=True)
class Override(Node):
    relation: str


Definition = TypeDeclaration | Declaration | Directive | Rule
Item = Definition | Component | Instance | Override


def walk(nodes: Iterable[Term | Literal], *, aggregates: bool = True) -> Iterator[Term | Literal]:
    """Every node in written order. Without `aggregates`, nothing from inside an aggregate."""
    for node in nodes:
        yield node
        if isinstance(node, Aggregate):
            if aggregates:
                yield from walk((node.target, *node.body) if node.target else node.body)
        elif isinstance(node, Atom | Constraint | Operation | Cast):
            yield from walk(node.arguments, aggregates=aggregates)


def variables(nodes: Iterable[Term | Literal], *, aggregates: bool = True) -> dict[str, Variable]:
    """Each variable's first occurrence."""
    found: dict[str, Variable] = {}
    for node in walk(nodes, aggregates=aggregates):
        if isinstance(node, Variable):
            found.setdefault(node.name, node)
    return found


def atoms(nodes: Iterable[Term | Literal]) -> list[Atom]:
    return [node for node in walk(nodes) if isinstance(node, Atom)]


@dataclass(frozen=True)
class Rewrite:
    """Rebuilds a tree from the leaves up. `on_term` sees the old node and then the rebuilt one."""

    on_term: Callable[[Term, Term], Term] = lambda _, term: term
    on_atom: Callable[[Atom], Atom] = lambda atom: atom

    def term(self, term: Term) -> Term:
        rebuilt = term
        if isinstance(term, Operation | Cast):
            rebuilt = replace(term, arguments=tuple(map(self.term, term.arguments)))
        elif isinstance(term, Aggregate):
            target = term.target and self.term(term.target)
            rebuilt = replace(term, target=target, body=self.body(term.body))
        return self.on_term(term, rebuilt)

    def atom(self, atom: Atom) -> Atom:
        return self.on_atom(replace(atom, arguments=tuple(map(self.term, atom.arguments))))

    def body(self, body: Iterable[Literal]) -> tuple[Literal, ...]:
        return tuple(
            self.atom(literal)
            if isinstance(literal, Atom)
            else replace(literal, arguments=tuple(map(self.term, literal.arguments)))
            for literal in body
        )

    def rule(self, rule: Rule) -> Rule:
        return Rule(rule.at, self.atom(rule.head), self.body(rule.body))


def did_you_mean(name: str, candidates: Iterable[str], otherwise: str) -> str:
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in candidates}
    close = [f"`{by_lower_case[key]}`" for key in get_close_matches(name.lower(), by_lower_case)]
    return f"Did you mean {' or '.join(close)}? {otherwise}".strip() if close else otherwise
