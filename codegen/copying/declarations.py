"""Declarations taken apart: to reshape a name in them, or to take it out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Copy
from factran.codegen.edits import DeclinedError, replace_lines
from factran.codegen.relations import Statement
from factran.codegen.specifications import parse_declaration
from factran.codegen.statement_text import Change, check_plain
from factran.codegen.tokens import Tokens, closing, rendered, split, text_at, tokenize


@dataclass(frozen=True, slots=True)
class Entity:
    """A name in a declaration, with offsets in its text."""

    name: str
    text: str
    """With its bounds and value, and good in both source forms."""
    start: int
    name_end: int
    shape_end: int
    """`name_end` if no bounds follow the name."""
    end: int


@dataclass(frozen=True, slots=True)
class NameList:
    """A declaration, by the places of its names."""

    text: str
    gives_type: bool
    entities: Sequence[Entity]

    def with_only(self, entities: Sequence[Entity]) -> str:
        head, tail = self.text[: self.entities[0].start], self.text[self.entities[-1].end :]
        return head + " " * head[-1].isalnum() + ", ".join(each.text for each in entities) + tail


def name_list(text: str) -> NameList | None:
    """None for a statement that is no declaration of plain names."""
    try:
        tokens = tokenize(text, "declaration", is_fixed=True)
        declaration = parse_declaration(tokens)
        listed = split(tokens[2:-1]) if tokens[0].word == "parameter" else declaration.entities
        if not listed or not all(each and each[0].role == "name" for each in listed):
            return None
        return NameList(text, bool(declaration.type), [_entity(text, each) for each in listed])
    except DeclinedError:
        return None


def _entity(text: str, tokens: Tokens) -> Entity:
    name = tokens[0]
    shaped = tokens[closing(tokens, 1)] if text_at(tokens, 1) == "(" else name
    ends = (each.end_in(text) for each in (name, shaped, tokens[-1]))
    return Entity(name.word, rendered(tokens), name.start, *ends)


def declarations_of(program: Program, variable: str) -> list[tuple[Statement, NameList, Entity]]:
    """Raises DeclinedError unless they can all be changed for this procedure alone."""
    relations, found = program.relations, []
    scope, name, _ = relations.of("variable", variable)[0]
    text = program.text(scope)
    for id_ in relations.values("declaration", variable):
        statement = relations.statements[id_]
        if statement.kind != "declaration":
            continue
        check_plain(statement)
        declaration = name_list(statement.text)
        entity = declaration and next((e for e in declaration.entities if e.name == name), None)
        if not declaration or not entity or statement.file != text.source.name:
            raise DeclinedError(f"the declaration of `{name}` at {statement.place} cannot change")
        found.append((statement, declaration, entity))
    return found


def reshape(program: Program, copy: Copy, variable: str, bounds: str) -> None:
    """Gives a dummy argument of the copy other bounds. Those after a name override DIMENSION."""
    found = declarations_of(program, variable)
    shaped = [each for each in found if each[2].shape_end > each[2].name_end]
    for statement, _, entity in (shaped or [each for each in found if each[1].gives_type])[:1]:
        copy.changes.append(Change(statement, entity.name_end, entity.shape_end, f"({bounds})"))
        return
    copy.declarations.append(f"dimension {program.relations.variable(variable).name}({bounds})")


def undeclare(program: Program, copy: Copy, variables: Collection[str]) -> None:
    """Takes the variables out of the copy's declarations."""
    found = [each for variable in variables for each in declarations_of(program, variable)]
    for statement, declaration in {each[0]: each[1] for each in found}.items():
        names = {entity.name for each, _, entity in found if each is statement}
        entities = declaration.entities
        kept = [number for number, each in enumerate(entities) if each.name not in names]
        if not kept:
            program.text(statement.scope).check_alone(statement)
            copy.edits.append(replace_lines(statement.file, statement.line, statement.end_line, []))
            continue
        for number, entity in enumerate(entities):
            if number < kept[0]:
                copy.changes.append(Change(statement, entity.start, entities[number + 1].start, ""))
            elif number not in kept:
                copy.changes.append(Change(statement, entities[number - 1].end, entity.end, ""))
