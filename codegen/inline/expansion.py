"""All the text that takes the place of one call."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.arrays import ReshapedError
from factran.codegen.inline.body import Body
from factran.codegen.inline.caller import Caller, Declaration
from factran.codegen.inline.lines import Line, same_bytes
from factran.codegen.inline.program import Site
from factran.codegen.inline.translation import Translation
from factran.codegen.relations import Variable
from factran.codegen.tokens import STRING, split

_MOST_ENTITIES = 12


@dataclass(frozen=True, slots=True)
class Expansion:
    site: Site
    before: Sequence[Line]
    value: str = ""
    """What stands for the result of a function."""
    after: Sequence[Line] = ()
    """The ends of the BLOCKs that declare the result."""

    @property
    def size(self) -> int:
        return sum(bool(line.text) for line in (*self.before, *self.after))


def expand(caller: Caller, site: Site, ordinal: int, at_any_cost: bool) -> Expansion:
    """`ordinal` counts the calls of its statement that are inlined before it.

    Only `at_any_cost` may a reshaped array take divisions, or a copy.
    """
    _check_callee(caller, site.callee)
    copyable = caller.relations.values("inline_argument.copyable", site.id) if at_any_cost else ()
    copied: set[str] = set()
    while True:
        try:
            with caller.attempt():
                translation = Translation(caller, site, ordinal, at_any_cost, copied)
                translation.arguments.prepare()
                expansion = _formula(translation) or _statements(translation)
        except ReshapedError as error:
            if error.name in copied or error.name not in copyable:
                raise
            copied.add(error.name)
        else:
            _check_text(translation, expansion)
            return expansion


def _formula(translation: Translation) -> Expansion | None:
    site, relations = translation.site, translation.relations
    for id_ in relations.values("inlined.formula", site.callee):
        statement = relations.statements[id_]
        tokens = translation.caller.program.tokens(statement)
        value = translation.statement(statement, tokens[len(split(tokens, "=")[0]) + 1 :])
        names = translation.names
        if not (translation.arguments.setup or names.inner or names.outer):
            return Expansion(site, (), f"({value})")
        translation.caller.program.refuse("inline_site.pinned", site.id)
    return None


def _statements(translation: Translation) -> Expansion:
    site, names, relations = translation.site, translation.names, translation.relations
    result = value = ""
    for variable in map(relations.variable, relations.values("result", site.callee)):
        result = names.spelling(variable.name, site.callee)
        value = _as_value(result, variable)
    is_inner, teardown = result in names.inner, translation.arguments.teardown
    body = Body(translation, not (translation.caller.source.is_fixed or is_inner or teardown))
    lines, after = [*body.lines(), *teardown], []
    if names.inner or body.block_name or names.outer:
        texts = [
            site.statement.text,
            *(each.text for each in (*translation.arguments.setup, *lines)),
        ]
        translation.caller.declare_implicit(re.sub(STRING, "", " ".join(texts)))
    if names.inner or body.block_name:
        lines = _block(names.inner.values(), lines, body.block_name)
        after += [lines.pop()] if is_inner else []
    lines = [*translation.arguments.setup, *lines]
    if names.outer:
        lines = _block(names.outer.values(), lines)
        after = [each.deeper() for each in after] + ([lines.pop()] if result else [])
    gap = "     " if translation.caller.source.is_fixed else " "
    first, last = (Line(comment=f"{gap}{end}inlined {site.name}") for end in ("", "end of "))
    return Expansion(site, [first, *lines, last], value, after)


def _as_value(name: str, result: Variable) -> str:
    """A function's array has lower bounds of 1, whatever its result variable declares."""
    if not result.rank:
        return name
    # In parentheses, gfortran 12 copies a structure without its allocatable components.
    return f"({name})" if result.kind else f"{name}({', '.join(':' * result.rank)})"


def _block(
    declarations: Iterable[Declaration], lines: Sequence[Line], name: str = ""
) -> list[Line]:
    inside = (each.deeper() for each in (*declaring(declarations, False), *lines))
    return [Line(f"{name}: block" if name else "block"), *inside, Line(f"end block {name}".strip())]


def declaring(declarations: Iterable[Declaration], is_fixed: bool) -> Iterator[Line]:
    pairs = (pair for declaration in declarations for pair in declaration)
    for head, group in groupby(pairs, key=lambda pair: pair[0]):
        entities = [entity for _, entity in group]
        if not entities[0]:
            yield from (Line(head.lstrip(), depth=len(head) - len(head.lstrip())) for _ in entities)
            continue
        colons = "" if is_fixed or head.endswith("::") else " ::"
        for first in range(0, len(entities), _MOST_ENTITIES):
            yield Line(f"{head}{colons} {', '.join(entities[first : first + _MOST_ENTITIES])}")


def _check_callee(caller: Caller, callee: str) -> None:
    """What can be told from its text alone."""
    program, scopes = caller.program, caller.scopes
    statements, cpp = program.statements[callee], program.cpp
    first, last = statements[0], statements[-1]
    included = {each.file for each in statements} - {first.file}
    arms = cpp.arms(first.file, first.line)
    is_beside = first.file == caller.source.name
    if (
        cpp.has_directive(first.file, first.line, last.end_line)
        or any(map(cpp.has_directive, included))
        or (
            arms
            and not (is_beside and cpp.arms(first.file, caller.heading.line)[: len(arms)] == arms)
        )
        or not all(cpp.is_steady(each, program.compiled_in(callee)) for each in statements)
    ):
        raise DeclinedError("other cpp definitions would change its text")
    if program.default_kinds(callee) != program.default_kinds(caller.id):
        raise DeclinedError("it is compiled with other default kinds than the caller")
    if not all(same_bytes([s.text], program.sources[s.file], caller.source) for s in statements):
        raise DeclinedError("it has a string that the caller's encoding would change")
    for name in sorted(scopes.indices[callee]):
        for entity in scopes.find(callee, name):
            is_shared = program.relations.holds("fills_slot", entity.variable)
            if entity.home != callee or entity.role != "local" or is_shared:
                raise DeclinedError(f"its index `{name}` has the name of another variable")
    generics = program.relations.values("inline_plan.operator", callee)
    for generic in generics:
        if generic != "assignment(=)" and scopes.find(callee, generic):
            caller.reach(generic, callee)
    assigns = "assignment(=)" in generics or program.relations.holds(
        "inline_plan.assigns_object", callee
    )
    if assigns and scopes.find(callee, "assignment(=)") != caller.find("assignment(=)"):
        raise DeclinedError("it sees other defined assignments than the caller does")


def _check_text(translation: Translation, expansion: Expansion) -> None:
    caller, relations = translation.caller, translation.relations
    macros = caller.program.macros(caller.id)
    if macros:
        texts = [line.text for line in expansion.before] + [expansion.value]
        texts += ["".join(p) for each in caller.gains.declarations.values() for p in each]
        words = {*re.findall(r"[\w$]+", re.sub(STRING, "", " ".join(texts)))}
        for name in sorted((words | {word.upper() for word in words}) & macros):
            raise DeclinedError(f"its `{name}` is a macro in the caller's file")
    if relations.holds("inline_site.threaded", caller.id):
        texts = [row[3].lower() for row in relations.rows("directive") if row[1] == caller.id]
        words = {*re.findall(r"[\w$]+", " ".join(texts))}
        loops = (row[0] for row in relations.rows("loop") if row[1] == caller.id)
        indices = (id_ for loop in loops for id_ in relations.values("loop_variable", loop))
        words |= {name for id_ in indices for _, name, _ in relations.of("variable", id_)}
        sets_default = any(re.search(r"default *\( *(?!shared)", text) for text in texts)
        for name in sorted(translation.names.shared):
            if sets_default or name.strip("/") in words:
                raise DeclinedError(f"a directive in the caller would come to apply to `{name}`")
