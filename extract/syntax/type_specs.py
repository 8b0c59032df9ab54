"""Type specifications, which stand in declarations, headings, constructors and more."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from factran.extract.syntax.expressions import Expression, Keyword, Literal, Range, Star, TypeSpec
from factran.extract.syntax.skeleton import Skeleton
from factran.extract.syntax.tokens import NAME, Mismatch

if TYPE_CHECKING:
    from factran.extract.syntax.precedence import Reader

_SELECTABLE = ("integer", "real", "character", "logical", "complex")
# `byte` is left out, since it may be the name of a derived type.
_INTRINSIC = (*_SELECTABLE, "double precision", "double complex")
TYPE_KEYWORDS = (*_INTRINSIC, "byte", "type", "class")

_TYPE_NAME = re.compile(rf"(?:double +)?{NAME} *(?:\* *\d* *)?")
_DOUBLE_COLON = re.compile(" *::")
_OPENING = re.compile(r" *\(")


def read_type(reader: Reader, keyword: str, letters_follow: bool = False) -> TypeSpec:
    """The type whose `keyword` was just passed. In IMPLICIT, the last group is not part of it."""
    if keyword in ("type", "class"):
        reader.expect("(")
        spec = TypeSpec("type", name="*") if reader.accept("*") else read_bare_type(reader)
        reader.expect(")")
        if spec.base == "type":
            return replace(spec, base=keyword)
        if keyword == "class":
            raise Mismatch("CLASS needs a derived type")
        return spec
    if keyword == "byte":
        end = reader.behind()
        start = reader.offsets[reader.previous_end - len(keyword)]
        return TypeSpec("integer", Literal(start, end, "integer", "1"))
    if keyword not in _SELECTABLE:
        return TypeSpec("real" if keyword == "double precision" else "complex", double=True)
    if reader.accept("*"):
        return with_size(TypeSpec(keyword), read_length(reader))
    if reader.token != "(" or (
        letters_follow and not _OPENING.match(reader.code, reader.group_end(reader.start))
    ):
        return TypeSpec(keyword)
    return _with_selector(reader, keyword)


def _with_selector(reader: Reader, keyword: str) -> TypeSpec:
    skeleton = Skeleton(reader, keyword, "(")
    for index, argument in enumerate(reader.arguments()):
        if index:
            skeleton.add(",")
        if isinstance(argument, Keyword):
            if argument.name not in ("kind", "len"):
                raise Mismatch(f"`{argument.name}` is not a parameter of {keyword.upper()}")
            skeleton.add(argument.name, "=")
            argument = argument.value
        skeleton.hold(argument)
    skeleton.add(")")
    selector = skeleton.parse_part("Intrinsic_Type_Spec").items[1]
    if selector.kind == "Length_Selector":
        return TypeSpec(keyword, length=skeleton.one(selector))
    if selector.kind == "Char_Selector":
        length, kind = map(skeleton.optional, selector.items)
    else:
        length, kind = None, skeleton.one(selector)
    if isinstance(kind, Star | Range):
        raise Mismatch("a kind must be an expression")
    return TypeSpec(keyword, kind, length=length)


def read_length(reader: Reader) -> Expression:
    """What follows the `*` of `real*8` or `name*(n)`."""
    if not reader.accept("("):
        return reader.digits()
    length = reader.argument(keyword=False)
    reader.expect(")")
    return length


def with_size(spec: TypeSpec, size: Expression) -> TypeSpec:
    """The type written `spec*size`."""
    if spec.base == "character":
        return replace(spec, length=size)
    if spec.base not in _SELECTABLE or not isinstance(size, Literal) or not size.value.isdigit():
        raise Mismatch(f"the size of {spec.base.upper()} must be a number")
    if spec.base == "complex":
        if len(size.value) > 5 or int(size.value) % 2:
            raise Mismatch("COMPLEX has no such size")
        size = replace(size, value=str(int(size.value) // 2))
    return replace(spec, kind=size, double=False)


def read_bare_type(reader: Reader) -> TypeSpec:
    """An intrinsic type, or a derived type without `type(...)` around it."""
    if keyword := reader.any_keyword(_INTRINSIC, before="[(*):]"):
        return read_type(reader, keyword)
    name = reader.name().name
    parameters = reader.bounds(keywords=True) if reader.token == "(" else ()
    return TypeSpec("type", name=name, parameters=parameters)


def read_type_prefix(reader: Reader) -> TypeSpec | None:
    """The `type ::` that may start an array constructor, ALLOCATE or a FORALL header."""
    found = _TYPE_NAME.match(reader.code, reader.start)
    if found is None:
        return None
    end = found.end()
    if reader.code.startswith("(", end):
        end = reader.group_end(end)
    if not _DOUBLE_COLON.match(reader.code, end):
        return None
    spec = read_bare_type(reader)
    reader.expect("::")
    return spec


def read_interface(reader: Reader) -> TypeSpec:
    """The group after PROCEDURE."""
    reader.expect("(")
    keyword = reader.any_keyword(_INTRINSIC, before="[(*)]") or reader.any_keyword(
        ("type", "class"), before=r"\("
    )
    if keyword:
        spec = TypeSpec("procedure", result=read_type(reader, keyword))
    else:
        spec = TypeSpec("procedure", name="" if reader.token == ")" else reader.name().name)
    reader.expect(")")
    return spec
