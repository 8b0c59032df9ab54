"""The relations that the report's solver reads and writes."""

from factran.solvers.sections.manifest import SECTION_INPUTS
from factran.solvers.solver import Solver

SOLVERS = (
    Solver(
        "factran.solvers.report.sections",
        (*SECTION_INPUTS, "report.summarized"),
        ("report.section",),
    ),
)
