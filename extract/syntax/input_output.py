"""I/O statements.

A control list is folded whole, like a list of arguments, since every vendor has specifiers that
fparser rejects.
"""

import re

from factran.extract.syntax.actions import Specifiers, split_specifiers
from factran.extract.syntax.expressions import Expression, Keyword, Literal, Name, Star
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Malformed, Rule, Skeleton
from factran.extract.syntax.statements import Action, Syntax
from factran.extract.syntax.tokens import NAME, Mismatch

_PLAIN_FORMAT = re.compile(rf"[*\d']|{NAME} *,")
_FLAGS = frozenset(("readonly", "shared", "noshared", "nospanblocks"))
_POSITIONING = ("rewind", "back space", "end file", "flush")
# Each statement with its direction, and the meaning of the specifiers that have no keyword.
_TRANSFERS = {
    "read": ("read", ("unit", "fmt")),
    "write": ("write", ("unit", "fmt")),
    "decode": ("read", ("recl", "fmt", "unit")),
    "encode": ("write", ("recl", "fmt", "unit")),
}


def _specifiers(found: tuple[Expression, ...], positional: tuple[str, ...]) -> Specifiers:
    named: list[Expression] = []
    for index, value in enumerate(found):
        start, end = value.start, value.end
        if isinstance(value, Keyword):
            named.append(value)
        elif index < len(positional):
            named.append(Keyword(start, end, positional[index], value))
        elif isinstance(value, Name) and value.name in _FLAGS:
            named.append(Keyword(start, end, value.name, Literal(start, end, "logical", ".true.")))
        else:
            raise Mismatch("a specifier lacks its keyword")
    specifiers = split_specifiers(tuple(named))[1]
    if not any(
        name in ("unit", "file", "iolength", "newunit", "directory") for name, _ in specifiers
    ):
        raise Mismatch("the unit is missing")
    return specifiers


def _transfer(reader: Reader, keyword: str) -> Syntax:
    if keyword == "read" and reader.token != "(":
        return _terminal(reader, keyword)
    direction, positional = _TRANSFERS[keyword]
    skeleton = Skeleton(reader, direction)
    skeleton.hold_group(reader.arguments())
    if reader.accept(",") or reader.token:
        read = reader.designator if direction == "read" else None
        skeleton.hold(*reader.several(lambda: reader.item(read)))
    control, *_, items = skeleton.parse(f"{direction.title()}_Stmt").items
    specifiers = _specifiers(skeleton.expressions(control), positional)
    return Action(direction, specifiers, skeleton.expressions(items))


def _terminal(reader: Reader, keyword: str) -> Syntax:
    """PRINT and its like, which name no unit."""
    direction = "read" if keyword in ("read", "accept") else "write"
    unit = Star(reader.here(), reader.here())
    skeleton = Skeleton(reader, "print")
    skeleton.hold(reader.star_or_expression())
    if skeleton.copy(","):
        read = reader.designator if direction == "read" else None
        skeleton.hold(*reader.several(lambda: reader.item(read)))
    layout, items = skeleton.parse("Print_Stmt").items
    specifiers = (("unit", unit), ("fmt", skeleton.one(layout)))
    return Action(direction, specifiers, skeleton.expressions(items))


def _type(reader: Reader, keyword: str) -> Syntax:
    """DEC's PRINT. A format that is any expression would take in mistyped declarations."""
    if not reader.sees(_PLAIN_FORMAT):
        raise Malformed
    return _terminal(reader, keyword)


def _file(reader: Reader, keyword: str) -> Syntax:
    kind = keyword.replace(" ", "")
    skeleton = Skeleton(reader, kind)
    bare = keyword in _POSITIONING and reader.token != "("
    skeleton.hold_group((reader.expression(),) if bare else reader.arguments())
    listed = kind == "inquire" and reader.token
    items = reader.several(reader.item) if listed else ()
    specifiers = _specifiers(
        skeleton.expressions(skeleton.parse(f"{kind.title()}_Stmt")), ("unit",)
    )
    if bool(items) != (specifiers[0][0] == "iolength"):
        raise Malformed
    return Action(kind, specifiers, items)


RULES: tuple[Rule, ...] = (
    *((keyword, _transfer) for keyword in _TRANSFERS),
    *((keyword, _file) for keyword in ("open", "close", "inquire", "wait", *_POSITIONING)),
    ("accept", _terminal),
    ("print", _terminal),
    ("type", _type),
)
