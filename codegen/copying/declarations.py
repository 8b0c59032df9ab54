"""Declarations taken apart: to reshape a name in them, or to take it out."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Copy
from factran.codegen.edits import DeclinedError, replace_lines
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change, check_plain

TYPE_WORD = r"double\s*(?:precision|complex)|integer|real|complex|logical|character|byte|type|class"
_KEYWORD = re.compile(
    rf"(?:({TYPE_WORD}|intent|procedure)\s*(?:\*\s*\d+|\*)?|dimension|external|intrinsic|optional"
    r"|value|target|pointer|allocatable|volatile|contiguous|asynchronous|save|parameter\s*\()\s*",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|::|.""")
_NAME = re.compile(r"[a-z](?:\s*[\w$])*", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Entity:
    """A name in a declaration, with offsets in its text."""

    name: str
    start: int
    name_end: int
    shape_end: int
    """`name_end` if no bounds follow the name."""
    end: int


@dataclass(frozen=True, slots=True)
class Declaration:
    text: str
    entities: Sequence[Entity]

    @property
    def head(self) -> str:
        """The type and the attributes."""
        return self.text[: self.entities[0].start]

    @property
    def gives_type(self) -> bool:
        return bool(re.match(TYPE_WORD, self.text, re.IGNORECASE))

    def with_only(self, entities: Sequence[Entity]) -> str:
        listed = ", ".join(without_inner_blanks(self.text[e.start : e.end]) for e in entities)
        gap = " " if self.head[-1].isalnum() else ""
        return self.head + gap + listed + self.text[self.entities[-1].end :]


def parse(text: str) -> Declaration | None:
    """None for a statement that is no plain list of names."""
    tokens = list(_outer_tokens(text, 0))
    start, end = next((at + 2 for at, token in tokens if token == "::"), 0), len(text)
    if not start:
        if not (keyword := _KEYWORD.match(text)):
            return None
        start = keyword.end()
        if keyword[1] and text.startswith("(", start):
            start = closing(text, start)
        end -= keyword[0].rstrip().endswith("(")
    commas = [at for at, token in _outer_tokens(text[:end], start) if token == ","]
    entities = []
    for before, after in zip([start - 1, *commas], [*commas, end], strict=True):
        if not (part := text[before + 1 : after]).strip():
            continue
        if not (name := _NAME.match(text, after - len(part.lstrip()))):
            return None
        bounds = re.compile(r"\s*\(").match(text, name.end())
        shape_end = closing(text, bounds.end() - 1) if bounds else name.end()
        if text.count("/", shape_end, after) == 1 and "=" not in text[shape_end:after]:
            return None
        spans = name.start(), name.end(), shape_end, before + 1 + len(part.rstrip())
        entities.append(Entity("".join(name[0].lower().split()), *spans))
    return Declaration(text, entities) if entities else None


def without_inner_blanks(text: str) -> str:
    """For a list of names and expressions, in which fixed form allows blanks within words."""
    return re.sub(r"""('[^']*'|"[^"]*")|(?<=\w)\s+(?=\w)""", lambda found: found[1] or "", text)


def closing(text: str, opening: int) -> int:
    """The offset after the parenthesis that closes the one at `opening`."""
    return next(at + 1 for at, token in _outer_tokens(text, opening + 1) if token == ")")


def _outer_tokens(text: str, start: int) -> Iterator[tuple[int, str]]:
    depth = 0
    for token in _TOKEN.finditer(text, start):
        if depth == 0:
            yield token.start(), token[0]
        depth += (token[0] in ("(", "[")) - (token[0] in (")", "]"))


def declarations_of(program: Program, variable: str) -> list[tuple[Statement, Declaration, Entity]]:
    """Raises DeclinedError unless they can all be changed for this procedure alone."""
    relations, found = program.relations, []
    scope, name, _ = relations.of("variable", variable)[0]
    text = program.text(scope)
    for statement in map(
        relations.statements.__getitem__, relations.values("declaration", variable)
    ):
        if statement.kind != "declaration":
            continue
        check_plain(statement)
        declaration = parse(statement.text)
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
