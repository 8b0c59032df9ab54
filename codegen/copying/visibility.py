"""What a scope needs in order to call a copy: a USE, a PUBLIC, a declaration or an interface."""

import re
from collections.abc import Iterator

from factran.codegen.copying.interfaces import interface, result_type
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Call, Copy
from factran.codegen.edits import DeclinedError, Edit, insert_before


def introduce(program: Program, call: Call, copy: Copy, name: str, heading: str) -> Iterator[Edit]:
    """Edits of the caller's own text. The copy is called `name`, and starts with `heading`."""
    relations, caller = program.relations, program.text(call.statement.scope)
    if module := foreign_module(program, call):
        if not _uses_all(program, caller.scope, module):
            yield caller.after_heading(caller.style.statement(f"use {module}, only: {name}"))
    elif not relations.holds("host", copy.procedure):
        is_plain = not (copy.needs_interface or relations.holds("interfacing.needed", call.site))
        if is_plain and program.kind(copy.procedure) == "subroutine":
            return
        if is_plain and (type_ := result_type(program, copy.procedure)):
            yield caller.declare(caller.style.statement(f"{type_}, external :: {name}"))
        else:
            program.refuse("interfacing.refusal", call.site)
            yield caller.declare(interface(program, copy, heading, caller.scope))


def export(program: Program, call: Call, name: str) -> Iterator[Edit]:
    """Edits of the module that has the copy."""
    if not (module := foreign_module(program, call)):
        return
    text = program.text(call.callee.rpartition("::")[0])
    top = [s for s in text.statements if not program.relations.holds("nested_in", s.id)]
    if any(each.text.lower() == "private" for each in top):
        contains = next(each for each in top if each.kind == "contains")
        text.check_alone(contains)
        if contains.file != text.source.name:
            raise DeclinedError(f"the CONTAINS of `{module}` lies in an include file")
        yield insert_before(contains.file, contains.line, text.style.statement(f"public :: {name}"))


def foreign_module(program: Program, call: Call) -> str:
    """The name of the callee's module, if the call lies outside it."""
    hosts = set(program.relations.values("host", call.callee))
    hosts -= set(program.hosts(call.statement.scope))
    return program.name(hosts.pop()) if hosts else ""


def _uses_all(program: Program, scope: str, module: str) -> bool:
    plain = re.compile(rf"use(?:,non_intrinsic)?(?:::)?{re.escape(module)}")
    return any(
        plain.fullmatch("".join(each.text.lower().split()))
        for host in program.hosts(scope)
        for each in program.text(host).specification
        if each.kind == "use" and not program.relations.holds("nested_in", each.id)
    )
