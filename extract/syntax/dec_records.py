"""DEC's STRUCTURE, UNION, MAP and RECORD, read as derived types and their declarations."""

import re
from dataclasses import replace

from factran.extract.syntax.expressions import TypeSpec
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Rule
from factran.extract.syntax.statements import (
    Declaration,
    End,
    Entity,
    Overlay,
    Syntax,
    TypeDefinition,
)
from factran.extract.syntax.tokens import Mismatch

_WORDS = "eq ne lt le gt ge not and or xor eqv neqv true false"
_OPERATOR = rf"\. *(?:{'|'.join(' *'.join(word) for word in _WORDS.split())}) *\."
_SKIPPED = rf"""'[^']*'|"[^"]*"|{_OPERATOR}|\d[\d ]*(?:(?!{_OPERATOR})\.)?"""
_DOT = rf"(?!{_OPERATOR})\."
_PIECE = re.compile(
    rf"{_SKIPPED}|(?P<fill>%fill\b)|(?:[a-z][\w$]*|\))"
    rf"(?P<dot> *{_DOT}(?= *(?P<field>[a-z][\w$ ]*)(?P<more>{_DOT})?))?",
    re.IGNORECASE,
)
_HOLLERITH = re.compile(r"[(,/=*]\s*\d+\s*h", re.IGNORECASE)
_DECLARING = re.compile(r"(?:structure|record) */", re.IGNORECASE)


class Fields:
    """The fields that one file has declared so far, which tell `a.b.c` from `a .op. c`."""

    def __init__(self) -> None:
        self.are_in_use = False
        self._names: set[str] = set()

    def note(self, text: str, syntax: Declaration | TypeDefinition, in_type: bool) -> None:
        self.are_in_use = self.are_in_use or bool(_DECLARING.match(text))
        if self.are_in_use and in_type:
            declared = syntax.entities if isinstance(syntax, Declaration) else syntax.fields
            self._names.update(each.name for each in declared)

    def standard(self, text: str, in_type: bool) -> str:
        """With `%` for the dots before fields, and a name for `%FILL`. No character moves."""

        def spelled(found: re.Match[str]) -> str:
            if found["fill"] and in_type:
                return f"_{found[0][1:]}"
            name = (found["field"] or "").replace(" ", "").lower()
            is_field = name and (name in self._names or not found["more"])
            return f"{found[0][:-1]}%" if is_field else found[0]

        return text if _HOLLERITH.search(text) else _PIECE.sub(spelled, text)


def _entity(reader: Reader) -> Entity:
    return Entity(reader.name().name, reader.bounds() if reader.token == "(" else None)


def _structure_name(reader: Reader) -> str:
    reader.expect("/")
    name = reader.name().name
    reader.expect("/")
    return name


def _structure(reader: Reader, keyword: str) -> Syntax:
    name = _structure_name(reader)
    reader.expect_end()
    return TypeDefinition(name, attributes=frozenset(["sequence"]))


def _inner_structure(reader: Reader, keyword: str) -> Syntax:
    name = _structure_name(reader) if reader.token == "/" else ""
    fields = reader.several(lambda: _entity(reader)) if reader.token else ()
    reader.expect_end()
    if not name and not fields:
        raise Mismatch("a STRUCTURE needs a name or a field")
    return TypeDefinition(name, attributes=frozenset(["sequence"]), fields=fields)


def _record(reader: Reader, keyword: str) -> Syntax:
    first = spec = TypeSpec("type", name=_structure_name(reader))
    entities = [_entity(reader)]
    while reader.accept(","):
        if reader.token == "/":
            spec = TypeSpec("type", name=_structure_name(reader))
        entities.append(replace(_entity(reader), type=spec))
    reader.expect_end()
    return Declaration(first, frozenset(), tuple(entities))


def _end_structure(reader: Reader, keyword: str) -> Syntax:
    reader.expect_end()
    return End("type")


def _overlay(reader: Reader, keyword: str) -> Syntax:
    reader.expect_end()
    return Overlay(is_end=keyword.startswith("end"))


RULES: tuple[Rule, ...] = (
    ("structure", _structure),
    ("record", _record),
    ("end structure", _end_structure),
)
STRUCTURE_RULES: tuple[Rule, ...] = (
    ("structure", _inner_structure),
    *((keyword, _overlay) for keyword in ("union", "map", "end union", "end map")),
)
