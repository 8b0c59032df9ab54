"""`factran transform place-remaps`."""

from enum import StrEnum
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Option
from factran.commands.sources import Sources, takes_sources
from factran.commands.transform.running import (
    Destination,
    InPlaceOption,
    OutOption,
    only_option,
    run_transformation,
)
from factran.solvers.remaps import ITERATIONS


class Level(StrEnum):
    NONE = "none"
    PURE_1STEP = "pure-1step"
    PURE = "pure"
    FULL_1STEP = "full-1step"
    FULL = "full"


@takes_sources
def place_remaps(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        only_option("Move only this procedure's remappings, or that of this directive or call."),
    ] = None,
    level: Annotated[
        Level,
        Option(
            help="none only makes remappings explicit; pure moves them; full also moves the "
            "assignments in their way. A 1step level does not iterate."
        ),
    ] = Level.PURE,
    runnable: Annotated[
        bool,
        Option("--runnable", help="Write plain Fortran that checks and counts remappings."),
    ] = False,
    iterations: Annotated[
        int, Option(metavar="N", min=1, help="The limit on the rounds of pure and full.")
    ] = ITERATIONS,
    minima: Annotated[
        bool,
        Option("--minima", help="List each pattern's best placements; take the cheapest."),
    ] = False,
    unconstrained: Annotated[
        bool,
        Option("--unconstrained", help="Do without the constraint C. This may be wrong."),
    ] = False,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Move HPF remappings to where fewer of them run."""
    run_transformation(
        "place-remaps",
        sources,
        db,
        Destination(out, in_place),
        only,
        level=level.value,
        runnable=runnable,
        iterations=iterations,
        minima=minima,
        unconstrained=unconstrained,
    )
