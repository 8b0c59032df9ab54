"""Rule text to syntax trees."""

import re
from dataclasses import replace
from functools import cache
from itertools import chain, product
from math import prod
from pathlib import Path
from typing import Any, cast

import lark
from lark import Token

from factran.solvers.datalog import private_cache
from factran.solvers.datalog.source import Source
from factran.solvers.datalog.syntax import (
    Aggregate,
    Alternatives,
    Atom,
    Attribute,
    Cast,
    Component,
    Constant,
    Constraint,
    Declaration,
    Directive,
    Feature,
    Instance,
    Item,
    Literal,
    Name,
    Operation,
    Override,
    Place,
    Reference,
    Rule,
    Term,
    TypeDeclaration,
    Variable,
    Wildcard,
)
from factran.solvers.datalog.syntax_errors import explain

MAXIMUM_ALTERNATIVES = 4096
MAXIMUM_NESTING = 100

_ESCAPES = dict(zip("\"'\\abfnrtv", "\"'\\\a\b\f\n\r\t\v", strict=True))
_OPPOSITES = {"<": ">=", ">": "<=", "=": "!=", "match": "!match", "contains": "!contains"}
_OPPOSITES |= {opposite: operator for operator, opposite in _OPPOSITES.items()}
_ONLY_IN_SOUFFLE = {
    "ord": "`ord`, whose value depends on Soufflé's symbol table",
    "autoinc": "`autoinc`, whose value depends on Soufflé's order of evaluation",
    "recursive_iteration_cnt": "`recursive_iteration_cnt`",
}


def parse_program(source: Source) -> tuple[tuple[Item, ...], list[Feature]]:
    return cast(tuple[tuple[Item, ...], list[Feature]], _parse(source, "program"))


def parse_query(source: Source) -> tuple[Alternatives, list[Feature]]:
    return cast(tuple[Alternatives, list[Feature]], _parse(source, "query"))


@cache
def _parser() -> lark.Lark:
    home = private_cache.folder()
    # The basic lexer reserves each keyword everywhere, as Soufflé does.
    return lark.Lark(
        Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        start=["program", "query"],
        cache=str(home / f"{private_cache.engine_digest()}.grammar") if home else False,
    )


def _parse(source: Source, start: str) -> tuple[Any, list[Feature]]:
    try:
        tree = _parser().parse(source.text, start=start)
    except lark.UnexpectedInput as error:
        raise explain(error, source, _parser(), is_query=start == "query") from None
    builder = _Builder(source)
    return builder.build(tree, 0), builder.features


def _negated(literal: Literal) -> Literal:
    if isinstance(literal, Atom):
        return replace(literal, negated=not literal.negated)
    return replace(literal, operator=_OPPOSITES[literal.operator])


def _all_of(parts: tuple[Alternatives, ...]) -> Alternatives:
    if prod(map(len, parts)) > MAXIMUM_ALTERNATIVES:
        raise parts[0][0][0].at.error(
            f"this body's disjunctions multiply out to more than {MAXIMUM_ALTERNATIVES} rules",
            "Move some of them into helper relations.",
        )
    return tuple(tuple(chain(*choice)) for choice in product(*parts))


class _Builder:
    """One method for each rule of the grammar. An item's method returns a list of items."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.features: list[Feature] = []

    def build(self, node: Any, depth: int) -> Any:
        if not isinstance(node, lark.Tree):
            return node
        if depth > MAXIMUM_NESTING:
            tokens = (child for tree in node.iter_subtrees() for child in tree.children)
            raise self._at(next(token for token in tokens if isinstance(token, Token))).error(
                f"this is nested more than {MAXIMUM_NESTING} deep", "Split it into several rules."
            )
        children = [self.build(child, depth + 1) for child in node.children]
        method = getattr(self, node.data, None)
        return method(*children) if method else tuple(children)

    def _at(self, token: Token) -> Place:
        return self._source.place(token.start_pos or 0)

    def _about(self, token: Token) -> str:
        return self._source.documentation_above(token.start_pos or 0)

    def _feature(self, at: Place, description: str) -> list[Item]:
        self.features.append(Feature(at, description))
        return []

    def _opaque(self, token: Token, description: str, parts: tuple[Term, ...] = ()) -> Term:
        self._feature(self._at(token), description)
        return Operation(self._at(token), "opaque", parts)

    def _text(self, token: Token) -> str:
        def unescape(found: re.Match[str]) -> str:
            if found[1] not in _ESCAPES:
                raise self._source.place((token.start_pos or 0) + 1 + found.start()).error(
                    f"`{found[0]}` is not an escape sequence",
                    f"For a backslash, as in a regular expression, write `\\{found[0]}`.",
                )
            return _ESCAPES[found[1]]

        return re.sub(r"\\(.)", unescape, token[1:-1])

    def program(self, *items: list[Item]) -> tuple[Item, ...]:
        return tuple(chain(*items))

    def query(self, body: Alternatives) -> Alternatives:
        return body

    def name(self, *parts: Token) -> Name:
        return Name(self._at(parts[0]), ".".join(parts))

    def subtype(self, name: Token, base: Name) -> list[Item]:
        return [TypeDeclaration(self._at(name), name.value, "subtype", (base,), self._about(name))]

    def union(self, name: Token, *members: Name) -> list[Item]:
        return [TypeDeclaration(self._at(name), name.value, "union", members, self._about(name))]

    def record(self, name: Token, *_: object) -> list[Item]:
        self._feature(self._at(name), "records")
        return [TypeDeclaration(self._at(name), name.value, "compound", ())]

    def algebraic(self, name: Token, *_: object) -> list[Item]:
        self._feature(self._at(name), "algebraic data types (ADTs)")
        return [TypeDeclaration(self._at(name), name.value, "compound", ())]

    def legacy_type(self, *tokens: Token) -> list[Item]:
        base = "number" if len(tokens) == 2 else "symbol"
        return self.subtype(tokens[-1], Name(self._at(tokens[-1]), base))

    def attribute(self, name: Token, type_name: Name) -> Attribute:
        return Attribute(self._at(name), name.value, type_name)

    def declaration(
        self,
        keyword: Token,
        names: tuple[Token, ...],
        attributes: tuple[Attribute, ...],
        qualifiers: tuple[Token, ...],
        choice: tuple[Token, ...] | None,
    ) -> list[Item]:
        if choice:
            self._feature(self._at(choice[0]), "choice domains")
        documentation = self._about(keyword)
        words = tuple(qualifier.value for qualifier in qualifiers)
        items: list[Item] = []
        for name in names:
            items.append(Declaration(self._at(name), name.value, attributes, words, documentation))
            items += [
                Directive(self._at(name), word.value, name.value, {}, _span(word, word))
                for word in qualifiers
                if word in ("input", "output", "printsize")
            ]
        return items

    def delta(self, keyword: Token, *_: object) -> list[Item]:
        return self._feature(self._at(keyword), "`debug_delta`")

    def parameter(self, key: Token, _: Token, value: Token) -> dict[str, str]:
        return {key.value: self._text(value) if value.type == "STRING" else value.value}

    def directive(
        self, keyword: Token, relations: tuple[tuple[Token, ...]], parts: tuple[Any, ...] | None
    ) -> list[Item]:
        pairs = [part for part in parts or () if isinstance(part, dict)]
        parameters = {key: value for pair in pairs for key, value in pair.items()}
        span = _span(keyword, (parts or relations[-1])[-1])
        names = [self.name(*tokens) for tokens in relations]
        return [
            Directive(name.at, keyword.value[1:], name.text, parameters, span) for name in names
        ]

    def limit(self, keyword: Token, *_: object) -> list[Item]:
        return self._feature(self._at(keyword), "`.limitsize`")

    def pragma(self, *_: Token) -> list[Item]:
        return []

    def functor(self, keyword: Token, *_: object) -> list[Item]:
        return self._feature(self._at(keyword), "user-defined functors")

    def lattice(self, keyword: Token, *_: object) -> list[Item]:
        return self._feature(self._at(keyword), "lattices")

    def component(
        self, keyword: Token, signature: Reference, bases: tuple[Reference, ...], *items: list[Item]
    ) -> list[Item]:
        return [Component(signature.at, signature, bases, (*chain(*items),), self._about(keyword))]

    def reference(self, name: Token, *parameters: Token) -> Reference:
        return Reference(self._at(name), name.value, tuple(token.value for token in parameters))

    def instance(self, name: Token, component: Reference) -> list[Item]:
        return [Instance(self._at(name), name.value, component)]

    def override(self, name: Token) -> list[Item]:
        return [Override(self._at(name), name.value)]

    def fact(self, head: Atom) -> list[Item]:
        return [Rule(head.at, head, ())]

    def rule(self, heads: tuple[Atom, ...], body: Alternatives, *_: object) -> list[Item]:
        return [Rule(head.at, head, literals) for head in heads for literals in body]

    def subsumption(self, lesser: Atom, _: Atom, body: Alternatives, *__: object) -> list[Item]:
        self._feature(lesser.at, "subsumption")
        return self.rule((lesser,), body)

    def body(self, *conjunctions: Alternatives) -> Alternatives:
        return tuple(chain(*conjunctions))

    def conjunction(self, *literals: Alternatives) -> Alternatives:
        return _all_of(literals)

    def negation(self, body: Alternatives) -> Alternatives:
        return _all_of(tuple(tuple((_negated(each),) for each in part) for part in body))

    def positive(self, atom: Atom) -> Alternatives:
        return ((atom,),)

    def comparison(self, left: Term, operator: tuple[Token], right: Term) -> Alternatives:
        return self.test(operator, left, right)

    def test(self, operator: tuple[Token], left: Term, right: Term) -> Alternatives:
        return ((Constraint(self._at(operator[0]), operator[0].value, (left, right)),),)

    def truth(self, word: Token) -> Alternatives:
        zero = Constant(self._at(word), 0, "number")
        return ((Constraint(zero.at, "=" if word == "true" else "!=", (zero, zero)),),)

    def atom(self, name: Name, arguments: tuple[Term, ...]) -> Atom:
        return Atom(name.at, name.text, arguments)

    def infix(self, left: Term, operator: Token, right: Term) -> Term:
        return Operation(self._at(operator), operator.value, (left, right))

    def prefix(self, operator: Token, operand: Term) -> Term:
        at = self._at(operator)
        if operator != "-":
            return Operation(at, operator.value, (operand,))
        if isinstance(operand, Constant) and not isinstance(operand.value, str):
            return Constant(at, -operand.value, operand.kind)
        return Operation(at, "negate", (operand,))

    def string(self, token: Token) -> Term:
        return Constant(self._at(token), self._text(token), "symbol")

    def integer(self, token: Token) -> Term:
        if len(token) > 100:
            raise self._at(token).error("this number is too long", "Numbers have 32 bits.")
        digits = token.removesuffix("u")
        value = int(digits, 0 if digits[:2] in ("0b", "0x") else 10)
        return Constant(self._at(token), value, "unsigned" if token.endswith("u") else "number")

    def real(self, token: Token) -> Term:
        return Constant(self._at(token), float(token), "float")

    def address(self, token: Token) -> Term:
        return self._opaque(token, "IPv4 addresses as numbers")

    def variable(self, token: Token) -> Term:
        return Variable(self._at(token), token.value)

    def wildcard(self, token: Token) -> Term:
        return Wildcard(self._at(token))

    def cast(self, keyword: Token, term: Term, type_name: Name) -> Term:
        return Cast(self._at(keyword), (term,), type_name)

    def call(self, function: tuple[Token], arguments: tuple[Term, ...]) -> Term:
        if function[0] in _ONLY_IN_SOUFFLE:
            return self._opaque(function[0], _ONLY_IN_SOUFFLE[function[0]], arguments)
        return Operation(self._at(function[0]), function[0].value, arguments)

    def extreme(self, function: tuple[Token], *arguments: Term) -> Term:
        if function[0] not in ("min", "max"):
            raise self._at(function[0]).error(
                f"`{function[0]}` is an aggregate, not a function",
                "Write it like `n = count : { calls(p, _) }` or `n = sum x : { size(_, x) }`.",
            )
        return self.call(function, arguments)

    def aggregate(self, function: tuple[Token], target: Term | None, body: Alternatives) -> Term:
        at, name = self._at(function[0]), function[0].value
        if len(body) > 1:
            raise at.error(
                "an aggregate's body cannot hold a disjunction",
                "Put the alternatives into a helper relation, and aggregate over that.",
            )
        if name == "count" and target:
            raise target.at.error("`count` takes no value", "Write `count : { ... }`.")
        if name != "count" and not target:
            raise at.error(f"`{name}` needs a value", f"Write `{name} x : {{ ... }}`.")
        return Aggregate(at, name, target, body[0])

    def record_term(self, token: Token, parts: tuple[Term, ...] = ()) -> Term:
        return self._opaque(token, "records", parts)

    def branch_term(self, token: Token, _: Name, parts: tuple[Term, ...]) -> Term:
        return self._opaque(token, "algebraic data types (ADTs)", parts)

    def counter(self, token: Token) -> Term:
        return self._opaque(token, _ONLY_IN_SOUFFLE["autoinc"])

    def functor_term(self, token: Token, _: Token, parts: tuple[Term, ...]) -> Term:
        return self._opaque(token, "user-defined functors", parts)

    def functor_aggregate(self, token: Token, *parts: Any) -> Term:
        inner = Aggregate(self._at(token), "count", None, tuple(chain(*parts[-1])))
        return self._opaque(token, "user-defined aggregates", (inner,))


def _span(first: Token, last: Token) -> tuple[int, int]:
    return first.start_pos or 0, last.end_pos or 0
