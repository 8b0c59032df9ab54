"""The array analysis as relations."""

from collections.abc import Iterable

from factran.solvers.catalog import Row, Shared
from factran.solvers.sections.dependences import Rows, evidence_rows
from factran.solvers.sections.loops import Evidence
from factran.solvers.sections.section_rows import loop_rows, procedure_rows
from factran.solvers.sections.summaries import Sections


def in_contexts(shared: Shared) -> Evidence:
    return Evidence(shared, shared.get(Sections))


def without_contexts(shared: Shared) -> Evidence:
    return Evidence(shared, Sections(shared, is_contextual=False))


def _whole_rows(shared: Shared) -> Rows:
    return evidence_rows(shared.get(in_contexts))


def _local_rows(shared: Shared) -> Rows:
    return evidence_rows(shared.get(without_contexts))


def solve(relation: str, shared: Shared) -> Iterable[Row]:
    if relation == "procedure_section":
        return procedure_rows(shared)
    if relation in ("loop_section", "iteration_section"):
        return loop_rows(shared, is_whole=relation == "loop_section")
    scope, _, name = relation.partition(".")
    return shared.get(_whole_rows if scope == "whole" else _local_rows)[name]
