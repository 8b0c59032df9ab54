"""What a scope needs in order to call a copy: a USE, a PUBLIC, a declaration or an interface."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from factran.codegen.copying.interfaces import interface, result_type
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Call, Copy
from factran.codegen.edits import DeclinedError, Edit, insert_before
from factran.codegen.names import squeezed

Named = Iterable[tuple[Call, str]]
"""Calls, each with the name of the copy that it goes to."""


def imports(program: Program, calls: Named) -> Iterator[Edit]:
    """USE statements in the callers."""
    names: defaultdict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for call, name in calls:
        if module := _foreign_module(program, call):
            names[call.statement.scope, program.name(module)][name] = None
    for (scope, module), listed in names.items():
        if not _uses_all(program, scope, module):
            text = program.text(scope)
            yield text.after_heading(
                text.style.statement(f"use {module}, only: {', '.join(listed)}")
            )


def exports(program: Program, calls: Named) -> Iterator[Edit]:
    """PUBLIC statements in the modules that have the copies."""
    names: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for call, name in calls:
        if module := _foreign_module(program, call):
            names[module][name] = None
    for module, listed in names.items():
        text = program.text(module)
        texts = [each.text for each in text.top_level] + text.unseen_code
        if any(each.strip().lower() == "private" for each in texts):
            yield before_contains(program, module, [f"public :: {', '.join(listed)}"])


def before_contains(program: Program, module: str, statements: Iterable[str]) -> Edit:
    text = program.text(module)
    contains = next(
        each for each in text.statements if each.kind == "contains" and text.is_top(each)
    )
    text.check_starts_line(contains)
    has_alternative = program.cpp.has_alternative(contains.file, contains.line)
    if contains.file != text.source.name or has_alternative:
        raise DeclinedError(f"an include file or cpp decides where `{text.name}` has its CONTAINS")
    lines = (line for each in statements for line in text.style.statement(each))
    return insert_before(contains.file, contains.line, lines)


def declaration(program: Program, call: Call, copy: Copy, name: str, heading: str) -> Edit | None:
    """What a caller needs for the copy `name` of an external procedure, which has `heading`."""
    relations, caller = program.relations, program.text(call.statement.scope)
    if relations.holds("host", copy.procedure):
        return None
    needs_interface = copy.needs_interface or relations.holds("interfacing.needed", call.site)
    if not needs_interface and program.kind(copy.procedure) == "subroutine":
        return None
    if program.default_kinds(copy.procedure) != program.default_kinds(caller.scope):
        raise DeclinedError("the copy must be declared, and is compiled with other default kinds")
    if not needs_interface:
        has_same_type = not relations.holds("interfacing.other_result", call.site)
        if has_same_type and (type_ := result_type(program, copy.procedure)):
            return caller.declare(caller.style.statement(f"{type_}, external :: {name}"))
    program.refuse("interfacing.refusal", call.site)
    return caller.declare(interface(program, copy, heading, caller.scope))


def _foreign_module(program: Program, call: Call) -> str:
    """The callee's module, if the call lies outside it."""
    hosts = set(program.relations.values("host", call.callee))
    return min(hosts - set(program.relations.hosts(call.statement.scope)), default="")


def _uses_all(program: Program, scope: str, module: str) -> bool:
    plain = re.compile(rf"use(?:,non_intrinsic)?(?:::)?{re.escape(module)}")
    return any(
        plain.fullmatch(squeezed(each.text))
        for text in map(program.text, program.relations.hosts(scope))
        for each in text.top_level
        if each.kind == "use" and text.is_certain(each)
    )
