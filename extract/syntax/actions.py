"""Executable statements that stand alone: assignments, calls, jumps, allocation, image control."""

import re

from factran.extract.syntax.expressions import (
    Apply,
    Coindex,
    Component,
    Expression,
    Keyword,
    Name,
    Range,
)
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.skeleton import Malformed, Rule, Skeleton
from factran.extract.syntax.statements import (
    Action,
    AssignLabel,
    Assignment,
    Call,
    GoTo,
    Leave,
    Syntax,
)
from factran.extract.syntax.tokens import NAME, Mismatch
from factran.extract.syntax.type_specs import read_type_prefix

Specifiers = tuple[tuple[str, Expression], ...]

_PARTS = re.compile(rf"(?: *% *{NAME})* *")
_EQUALS = re.compile("=(?!=)")
# Each image control statement with the number of its arguments that have no keyword.
_IMAGE_CONTROL = {
    "sync all": 0,
    "sync memory": 0,
    "sync images": 1,
    "sync team": 1,
    "lock": 1,
    "unlock": 1,
    "event post": 1,
    "event wait": 1,
    "form team": 2,
}


def is_assignment(reader: Reader) -> bool:
    """Whether a variable and `=` or `=>` come next, without the comma of `do10i=1,2`."""
    code, position = reader.code, reader.end
    if reader.kind != "name" or "=" not in code:
        return False
    while parts := _PARTS.match(code, position):
        position = parts.end()
        if not code.startswith(("(", "["), position):
            break
        position = reader.group_end(position)
    if not _EQUALS.match(code, position):
        return False
    return not reader.token.startswith(("do", "parameter")) or all(
        mark != "," for mark, _ in reader.outer_marks(position)
    )


def read_assignment(reader: Reader) -> Assignment:
    skeleton = Skeleton(reader)
    skeleton.hold(reader.designator())
    pointer = reader.token == "=>"
    skeleton.add(reader.advance())
    skeleton.hold(reader.expression())
    target, _, value = skeleton.parse(
        "Pointer_Assignment_Stmt" if pointer else "Assignment_Stmt"
    ).items
    return Assignment(skeleton.one(target), skeleton.one(value), pointer)


def split_specifiers(found: tuple[Expression, ...]) -> tuple[tuple[Expression, ...], Specifiers]:
    """The leading arguments, and those after them that have a keyword."""
    items: list[Expression] = []
    specifiers: dict[str, Expression] = {}
    for argument in found:
        if not isinstance(argument, Keyword):
            if specifiers:
                raise Mismatch("a specifier lacks its keyword")
            items.append(argument)
        elif argument.name in specifiers:
            raise Mismatch(f"`{argument.name}=` is given twice")
        else:
            specifiers[argument.name] = argument.value
    if any(isinstance(value, Range) for value in (*items, *specifiers.values())):
        raise Mismatch("a range cannot stand here")
    return tuple(items), tuple(specifiers.items())


def read_specifiers(reader: Reader) -> Specifiers:
    """An optional group that holds only specifiers."""
    items, specifiers = split_specifiers(reader.arguments() if reader.token == "(" else ())
    if items:
        raise Mismatch("a specifier lacks its keyword")
    return specifiers


def _call(reader: Reader, keyword: str) -> Syntax:
    procedure = reader.designator()
    launch = reader.bounds("<<<", ">>>") if reader.token == "<<<" else ()
    arguments = reader.arguments() if reader.token == "(" else ()
    if isinstance(procedure, Apply) and not launch:
        arguments, procedure = procedure.arguments, procedure.base
    if not isinstance(procedure, Name | Component):
        raise Malformed
    skeleton = Skeleton(reader, keyword)
    skeleton.hold(procedure)
    skeleton.hold_group(arguments)
    called, listed = skeleton.parse("Call_Stmt").items
    return Call(skeleton.one(called), skeleton.expressions(listed), launch)


def _go_to(reader: Reader, keyword: str) -> Syntax:
    if reader.kind == "name":
        return _assigned_go_to(reader)
    skeleton = Skeleton(reader, keyword)
    if not skeleton.copy("("):
        skeleton.hold_label()
        return GoTo("goto", skeleton.labels(skeleton.parse("Goto_Stmt")))
    skeleton.fold_labels()
    skeleton.copy(")")
    skeleton.copy(",")
    skeleton.hold(reader.expression())
    labels, selector = skeleton.parse("Computed_Goto_Stmt").items
    return GoTo("computed_goto", skeleton.labels(labels), skeleton.one(selector))


def _assigned_go_to(reader: Reader) -> Syntax:
    variable = reader.name()
    labels: tuple[int, ...] = ()
    if reader.token:
        reader.accept(",")
        reader.expect("(")
        labels = tuple(int(label.value) for label in reader.several(reader.label))
        reader.expect(")")
        reader.expect_end()
    return GoTo("assigned_goto", labels, variable)


def _assign(reader: Reader, keyword: str) -> Syntax:
    label = int(reader.label().value)
    if not reader.keyword("to"):
        raise reader.mismatch("TO")
    variable = reader.name()
    reader.expect_end()
    return AssignLabel(label, variable)


def _leave(reader: Reader, keyword: str) -> Syntax:
    skeleton = Skeleton(reader, keyword)
    skeleton.fold_optional_name()
    return Leave(keyword, skeleton.name(skeleton.parse(f"{keyword.title()}_Stmt")))


def _continue(reader: Reader, keyword: str) -> Syntax:
    Skeleton(reader, keyword).parse("Continue_Stmt")
    return Action(keyword)


def _stop(reader: Reader, keyword: str) -> Syntax:
    """Also ERROR STOP, PAUSE and RETURN."""
    kind = keyword.replace(" ", "_")
    grammar = "stop" if keyword == "pause" else keyword
    skeleton = Skeleton(reader, grammar)
    if reader.token not in ("", ","):
        skeleton.hold(reader.expression())
    specifiers: Specifiers = ()
    if keyword.endswith("stop") and reader.accept(","):
        reader.expect("quiet")
        reader.expect("=")
        specifiers = (("quiet", reader.expression()),)
    node = skeleton.parse(f"{grammar.title().replace(' ', '_')}_Stmt")
    return Action(kind, specifiers, skeleton.expressions(node))


def _allocation(reader: Reader, keyword: str) -> Syntax:
    reader.expect("(")
    spec = read_type_prefix(reader) if keyword == "allocate" else None
    objects, specifiers = split_specifiers(reader.several(reader.argument))
    reader.expect(")")
    if not objects or not all(
        isinstance(found, Name | Apply | Component | Coindex) for found in objects
    ):
        raise Mismatch(f"{keyword.upper()} needs variables")
    skeleton = Skeleton(reader, keyword, "(")
    skeleton.hold(*objects)
    for name, value in specifiers:
        skeleton.add(",", name, "=")
        skeleton.hold(value)
    skeleton.add(")")
    skeleton.parse(f"{keyword.title()}_Stmt")
    return Action(keyword, specifiers, objects, spec)


def _image_control(reader: Reader, keyword: str) -> Syntax:
    items, specifiers = split_specifiers(reader.arguments() if reader.token else ())
    reader.expect_end()
    if len(items) != _IMAGE_CONTROL[keyword]:
        raise Malformed
    return Action(keyword.replace(" ", "_"), specifiers, items)


def _fail_image(reader: Reader, keyword: str) -> Syntax:
    reader.expect_end()
    return Action("fail_image")


RULES: tuple[Rule, ...] = (
    *((keyword, _allocation) for keyword in ("allocate", "deallocate", "nullify")),
    *((keyword, _image_control) for keyword in _IMAGE_CONTROL),
    *((keyword, _stop) for keyword in ("stop", "error stop", "pause", "return")),
    ("assign", _assign),
    ("call", _call),
    ("continue", _continue),
    ("cycle", _leave),
    ("exit", _leave),
    ("fail image", _fail_image),
    ("go to", _go_to),
)
