"""The facts of a file, one program unit after another."""

import posixpath

from factran.extract.facts.bodies import Body
from factran.extract.facts.declarations import add_variable
from factran.extract.facts.flow import build_flow
from factran.extract.facts.sink import Sink
from factran.extract.link.declare import contained_scope
from factran.extract.link.headings import binding_label, is_separate, separate_name
from factran.extract.link.nesting import Line, Unit
from factran.extract.link.program import FileProgram
from factran.extract.link.symbols import Scope


def file_facts(program: FileProgram) -> Sink:
    sink, source = Sink(), program.parsed.source
    sink.add("source_file", source.name, source.form, source.line_length, int(source.preprocessed))
    sink.rows["tests_openmp"] += [(source.name, line) for line in source.openmp_tests]
    for unit in program.parsed.units:
        for entry in (None, *unit.entries):
            _add_unit(unit, entry, program.scope(unit, entry), program, sink)
    for symbol in sink.met:
        if symbol.role != "unknown":
            add_variable(symbol, sink)
    _add_late_procedures(sink)
    return sink


def _add_late_procedures(sink: Sink) -> None:
    """Compilers let a name that is not EXTERNAL be passed on, if a later statement calls it."""
    for term, scope in sink.scalar_actuals:
        if term.place and term.place.root.role == "external":
            sink.add("designates", term.id, scope, "external", term.place.root.name)


def _add_unit(
    unit: Unit, entry: Line | None, scope: Scope, program: FileProgram, sink: Sink
) -> None:
    flow = build_flow(unit, entry, scope.statement_functions)
    sink.diagnostics += flow.diagnostics
    _add_heading(unit, entry, scope, sink)
    body = Body(flow, scope, sink)
    body.add_facts()
    for inner in unit.units:
        for inner_entry in (None, *inner.entries):
            id_ = program.ids.get((inner, inner_entry), "")
            inner_scope = contained_scope(inner, scope, inner_entry, id_)
            # Two bodies with one name are not Fortran, but each keeps facts of its own.
            if inner_scope.id in sink.described:
                id_ = f"{inner_scope.id}@{inner.opening.location.line}"
                inner_scope = contained_scope(inner, scope, inner_entry, id_)
            sink.described.add(inner_scope.id)
            _add_unit(inner, inner_entry, inner_scope, program, sink)
    body.add_declarations()


def _add_heading(unit: Unit, entry: Line | None, scope: Scope, sink: Sink) -> None:
    heading, id_ = scope.heading, scope.id
    assert heading
    start, end = (entry or unit.opening).location, unit.end.source.segments[-1].line
    sink.add("scope", id_, scope.kind, heading.name, start.file, start.line, end)
    sink.add("compiled_in", id_, scope.file, posixpath.dirname(scope.file))
    if scope.host:
        sink.add("host", id_, scope.host.id)
    if scope.kind not in ("program", "subroutine", "function"):
        return
    sink.add("procedure", id_, scope.kind, start.file, start.line)
    if entry:
        main = f"{id_.rpartition('::')[0]}::{unit.heading.name}" if scope.host else scope.home
        sink.add("entry_of", id_, main)
    is_linked = scope.host is None or "bind" in heading.prefixes
    if is_linked and scope.kind != "program":
        sink.add("external_name", id_, binding_label(heading, scope))
    if is_separate(unit.heading) and scope.host and scope.host.heading:
        sink.add("external_name", id_, separate_name(scope.host.heading, heading.name))
    attributes = set(heading.prefixes)
    if scope.host and scope.host.is_module and _is_private(heading.name, scope):
        attributes.add("private")
    sink.rows["procedure_attribute"] += [(id_, attribute) for attribute in attributes]
    for position, dummy in enumerate(scope.dummies, 1):
        if dummy:
            sink.add("dummy", id_, position, dummy.id)
    if scope.result:
        sink.add("result", id_, scope.result.id)


def _is_private(name: str, scope: Scope) -> bool:
    """Whether users of the module reach a procedure neither by name nor through a generic."""
    module = next((each for each in scope.lineage() if each.kind == "module"), None)
    if module is None or name not in module.symbols:
        return module is not None
    generics = [generic for generic, each in module.generics.items() if name in each.specifics]
    return all(module.is_private(each) for each in (name, *generics))
