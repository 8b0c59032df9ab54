"""The array analysis as relations."""

from collections.abc import Iterable

from factran.solvers.catalog import Row, Shared
from factran.solvers.sections.loops import Evidence
from factran.solvers.sections.summaries import Sections


def _whole(shared: Shared) -> Evidence:
    return Evidence(shared, shared.get(Sections))


def _local(shared: Shared) -> Evidence:
    return Evidence(shared, Sections(shared, is_contextual=False))


def solve(relation: str, shared: Shared) -> Iterable[Row]:
    scope, _, name = relation.partition(".")
    return shared.get(_whole if scope == "whole" else _local).rows[name]
