"""`factran loops`."""

from enum import StrEnum
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Option
from factran.commands.sources import Sources, takes_sources


class LoopsFormat(StrEnum):
    TABLE = "table"
    JSON = "json"


class Technique(StrEnum):
    INTERPROCEDURAL = "interprocedural"
    PRIVATIZATION = "privatization"
    REDUCTIONS = "reductions"


@takes_sources
def loops(
    sources: Sources,
    only: Annotated[
        list[str] | None,
        Option(
            metavar="PROCEDURE|FILE:LINE",
            help="Show only this procedure's loops, or the loop at this line. Can be repeated.",
        ),
    ] = None,
    without: Annotated[
        list[Technique] | None,
        Option(
            help="Turn off analysis across calls, or the privatization or the reductions of "
            "arrays. Can be repeated."
        ),
    ] = None,
    format_: Annotated[
        LoopsFormat, Option("--format", help="How to print the verdicts.")
    ] = LoopsFormat.TABLE,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Tell which DO loops can run in parallel, and what stops the others."""
    from factran.api.analyses import judged_loops
    from factran.loop_formats import print_json, print_table
    from factran.opening import open_database
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library

    sources.analyze_if_given(db)
    with open_database(db) as database:
        evaluator = Evaluator(load_library(), database)
        shown, verdicts = judged_loops(evaluator, only or (), without or ())
    (print_json if format_ is LoopsFormat.JSON else print_table)(shown, verdicts)
