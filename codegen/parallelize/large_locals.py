"""Makes a callee's large local array allocatable, since a thread's stack could not hold it."""

import re
from collections.abc import Iterator

from factran.codegen.edits import DeclinedError, Edit, Remark, insert_after, insert_before
from factran.codegen.outline import Outline
from factran.codegen.relations import Statement, Variable
from factran.codegen.specifications import parse_declaration
from factran.codegen.statement_text import Change, rewrite
from factran.codegen.tokens import Tokens, closing, text_at
from factran.store.errors import Location

_DIRECTIVE = re.compile(r"(?:[c*]|\s*!)(?:[a-z]+\$|\$factran)", re.IGNORECASE)


def to_heap(outline: Outline, ids: list[str]) -> tuple[list[Edit], list[Remark]]:
    edits: list[Edit] = []
    changes, remarks = [], []
    for variable in map(outline.relations.variable, ids):
        name, scope = variable.name, variable.scope
        change, bounds = _deferred_shape(outline, variable)
        line, style = outline.end_of_declarations(scope)
        file, first = change.statement.file, outline.first_executed(scope)
        source, cpp = outline.sources[file], outline.cpp
        arms = {cpp.arms(file, n) for n in (change.statement.line, line + 1, first.line)}
        is_conditional = len(arms) > 1 or cpp.has_directive(file, line + 1, first.line)
        if is_conditional or file != outline.statements[scope][0].file:
            raise _too_large(variable)
        changes.append(change)
        edits.insert(0, insert_after(file, line, style.statement(f"allocatable :: {name}")))
        # A directive must stay just before its statement.
        between = range(line + 1, first.line)
        start = next((n for n in between if _DIRECTIVE.match(source.line(n))), first.line)
        edits.append(insert_before(file, start, style.statement(f"allocate ({name}({bounds}))")))
        text = f"made `{name}` allocatable, since it would not fit on a thread's stack"
        remarks.append(Remark(Location(file, change.statement.line), text))
    return [*edits, *rewrite(outline.sources, changes)], remarks


def _deferred_shape(outline: Outline, variable: Variable) -> tuple[Change, str]:
    """The change to its declaration, and the bounds that it had."""
    colons = ",".join(":" * variable.rank)
    for statement, entity, shared in _declarations(outline, variable):
        if text_at(entity, 1) == "(":
            start, end = entity[1].start + 1, entity[closing(entity, 1)].start
            return Change(statement, start, end, colons), statement.text[start:end].strip()
        if shared:
            end = entity[0].start + len(entity[0].text)
            bounds = statement.text[shared[1].start + 1 : shared[-1].start]
            return Change(statement, end, end, f"({colons})"), bounds.strip()
    raise _too_large(variable)


def _too_large(variable: Variable) -> DeclinedError:
    cause = f"`{variable.name}` of `{variable.scope}` is too large for a thread's stack"
    return DeclinedError(f"{cause}; make it allocatable")


def _declarations(
    outline: Outline, variable: Variable
) -> Iterator[tuple[Statement, Tokens, Tokens]]:
    """Each with its entity there, and the statement's `dimension(...)` if it has one."""
    for id_ in outline.relations.values("declaration", variable.id):
        statement = outline.relations.statements[id_]
        declaration = parse_declaration(outline.tokens(statement))
        shared = [
            each for each in declaration.attributes if each[0].word == "dimension" and each[1:]
        ]
        for entity in declaration.entities:
            if entity[0].word == variable.name:
                yield statement, entity, shared[0] if shared else ()
