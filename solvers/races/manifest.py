"""The relations that the solvers of the `race` check read and write."""

from factran.solvers.sections.manifest import SECTION_INPUTS
from factran.solvers.solver import Solver, names

QUESTIONS = names("blank reduced suspect", "asked.")
"""Each pairs a loop with a variable to look into."""

SOLVERS = (
    Solver(
        "factran.solvers.races.directives",
        names(
            """directed_part directed_spelling directed_statement directive directive_precedes
            lock_call"""
        ),
        names("clause construct covers governs inside spelled", "parsed."),
    ),
    Solver(
        "factran.solvers.races.relations",
        SECTION_INPUTS + QUESTIONS + names("asked.lanes sharing.own_copy threads.guard"),
        names("independent_if race racing_access trait unset_read updated_by", "races."),
    ),
)
