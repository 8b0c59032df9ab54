"""The relations that the solvers behind `parallelize` read and write."""

from factran.solvers.sections.manifest import SECTION_INPUTS
from factran.solvers.solver import Solver, names
from factran.solvers.symbolic.manifest import SYMBOLIC_INPUTS

SOLVERS = (
    Solver(
        "factran.solvers.openmp.estimates",
        (*SECTION_INPUTS, "edge_count"),
        names("always_entered closed_form cost factor uneven", "estimated."),
    ),
    Solver(
        "factran.solvers.openmp.limits",
        (*SECTION_INPUTS, "structure.limits_asked"),
        names("structure.limits_spared"),
    ),
    Solver(
        "factran.solvers.openmp.spans",
        SECTION_INPUTS + names("asked named_constant", "spans."),
        names("bounds filled unsure", "spans."),
    ),
    Solver("factran.solvers.openmp.temporaries", SYMBOLIC_INPUTS, names("written.temporaries")),
    Solver(
        "factran.solvers.openmp.wavefronts",
        SECTION_INPUTS + names("asked has_clause", "wavefronts."),
        names("wavefronts.ordered"),
    ),
    Solver(
        "factran.solvers.openmp.written",
        (*SYMBOLIC_INPUTS, "directive", "imports", "statement_text"),
        names("listed_in role size", "written."),
    ),
)
