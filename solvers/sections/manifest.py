"""The relations that the analysis of array sections reads and writes."""

from factran.solvers.solver import Solver, names
from factran.solvers.symbolic.manifest import SYMBOLIC_INPUTS

SECTION_INPUTS = SYMBOLIC_INPUTS + names(
    """entangled examined gkill global guse has_long_products holds_pointer live_on_return
    loop_directive opaque_argument overlaps place_touches possible_sharing summary_touches
    update_access written_as"""
)
_EVIDENCE = """conflicting dependence hindrance independent_if passed_value private_if relied_on
    tested trait unexamined updated_by"""

SOLVERS = (
    Solver(
        "factran.solvers.sections.relations",
        SECTION_INPUTS,
        names(_EVIDENCE, "whole.")
        + names(_EVIDENCE, "local.")
        + names("iteration_section loop_section procedure_section"),
    ),
)
