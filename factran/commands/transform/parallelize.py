"""`factran transform parallelize`."""

from typing import Annotated

from factran.codegen.parallelize import DEFAULT_MIN_WORK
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


@takes_sources
def parallelize(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        only_option("Change only this procedure's loops, or the loop at this line."),
    ] = None,
    min_work: Annotated[
        int,
        Option(
            metavar="N",
            min=0,
            max=10**15,
            help="The operations that a loop must have to be worth it; 0 takes every safe loop.",
        ),
    ] = DEFAULT_MIN_WORK,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Put OpenMP directives on the loops that are safe and worth it."""
    destination = Destination(out, in_place)
    run_transformation("parallelize", sources, db, destination, only, min_work=min_work)
