"""The array sections of the procedures that rules/report.dl chooses."""

from collections.abc import Iterable

from factran.solvers.catalog import Row, Shared
from factran.solvers.sections.section_rows import procedure_rows


def solve(relation: str, shared: Shared) -> Iterable[Row]:
    return procedure_rows(shared, {name for (name,) in shared.read("report.summarized")})
