"""Saved variables move out of a procedure, so that it and its copies have them in common."""

from dataclasses import dataclass

from factran.codegen.copying.declarations import declarations_of, undeclare
from factran.codegen.copying.interfaces import Excerpt, excerpt
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Copy
from factran.codegen.copying.visibility import before_contains
from factran.codegen.edits import DeclinedError, Edit, Remark, insert_before, replace_lines
from factran.codegen.layout import Style, laid_out
from factran.codegen.names import names_in
from factran.codegen.relations import Statement
from factran.codegen.statement_text import check_plain


@dataclass(frozen=True)
class SharedState:
    removal: Copy
    """The changes and edits that the original and each copy get."""
    home: Edit
    remark: Remark


def shared_state(program: Program, procedure: str) -> SharedState | None:
    """None if no call of the procedure leaves anything for the next."""
    relations = program.relations
    variables = [
        each
        for each in relations.values("kept.moves", procedure)
        if program.is_large or not relations.holds("kept.scratch", each)
    ]
    if not variables:
        return None
    name = relations.variable(variables[0]).name
    try:
        for variable, cause in relations.of("kept.pinned", procedure):
            if variable in variables:
                name = relations.variable(variable).name
                raise DeclinedError(cause)
        return _moved(program, procedure, variables)
    except DeclinedError as reason:
        raise DeclinedError(
            f"`{program.name(procedure)}` keeps `{name}` between calls, "
            f"which cannot move to a module: {reason}"
        ) from None


def _moved(program: Program, procedure: str, variables: list[str]) -> SharedState:
    relations, text = program.relations, program.text(procedure)
    names = sorted(relations.variable(each).name for each in variables)
    if listed := set(names) & text.unlisted_names:
        raise DeclinedError(f"a directive, a list or a statement function has `{min(listed)}`")
    data = [
        each for each in text.statements if each.kind == "data" and names_in(each.text) & {*names}
    ]
    declaring = [each[0] for variable in variables for each in declarations_of(program, variable)]
    values = {name for each in data for name in names_in(each.text[len("data") :])}
    needed = excerpt(program, Copy(procedure), set(names), values - set(names), procedure)
    for statement in (*data, *declaring, *needed.statements):
        check_plain(statement)
        text.check_alone(statement)
        is_odd = statement.kind == "data" and ("=" in statement.text or statement.label)
        if is_odd or not (text.is_certain(statement) or statement.kind == "implicit"):
            raise DeclinedError(f"the statement at {statement.place} cannot be moved")
    for name in sorted(needed.needed - set(names)):
        roles = {row[-1] for row in relations.of("variable", f"{procedure}::{name}")}
        if roles - {"constant"} or any(each.kind == "type" for each in needed.statements):
            raise DeclinedError(f"its declaration rests on the procedure's `{name}`")
    removal = Copy(procedure)
    undeclare(program, removal, variables)
    removal.edits += [replace_lines(each.file, each.line, each.end_line, []) for each in data]
    if hosts := relations.values("host", procedure):
        module = program.name(hosts[0])
        home = _in_own_module(program, procedure, names, needed, data)
    else:
        module = program.fresh.name(text.name, "state")
        style = Style.at(text.source, text.heading.line)
        implicit = [f"save {name}" for name in names if name not in needed.declared]
        texts = [*needed.texts, *implicit, *(each.text for each in data)]
        body = [(style.deeper(), each) for each in texts]
        lines = laid_out([(style, f"module {module}"), *body, (style, f"end module {module}")])
        home = insert_before(text.source.name, text.heading.line, [*lines, ""])
        use = text.style.statement(f"use {module}, only: {', '.join(names)}")
        removal.edits.insert(0, text.after_heading(use))
    quoted = ", ".join(f"`{name}`" for name in names)
    remark = text.heading.remark(f"moved {quoted} to module `{module}`, for the copies to share")
    return SharedState(removal, home, remark)


def _in_own_module(
    program: Program, procedure: str, names: list[str], needed: Excerpt, data: list[Statement]
) -> Edit:
    relations, [module] = program.relations, program.relations.values("host", procedure)
    declarations = [each for each in needed.texts if not each.lower().startswith("implicit")]
    if needed.declared != set(names) or needed.has_use:
        raise DeclinedError("its declaration is implicit, or rests on others in the procedure")
    own, modules = program.family(procedure), program.with_used_modules([module])
    for statement in relations.statements.values():
        if statement.scope in own or not (near := names_in(statement.text) & set(names)):
            continue
        hosts = list(program.relations.hosts(statement.scope))
        is_exported = statement.scope in modules or program.name(statement.scope) in near
        if module in hosts or (is_exported and not modules.isdisjoint(hosts)):
            raise DeclinedError(f"`{min(near)}` has another use at {statement.place}")
    if program.text(module).unseen_names.intersection(names):
        raise DeclinedError("other builds may have another use for the name")
    texts = [*declarations, *(each.text for each in data), f"private :: {', '.join(names)}"]
    return before_contains(program, module, texts)
