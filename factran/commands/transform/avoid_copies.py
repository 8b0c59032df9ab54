"""`factran transform avoid-copies`."""

from typing import Annotated

from factran.codegen.avoid_copies import DEFAULT_THRESHOLD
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
def avoid_copies(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        only_option("Change only the calls of or in this procedure, or those at this line."),
    ] = None,
    threshold: Annotated[
        float,
        Option(
            metavar="T",
            help="From 0 to 1. A call with m arrays gets each clone whose probability is at least "
            "T to the power m; 0 takes them all.",
        ),
    ] = DEFAULT_THRESHOLD,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Clone procedures so that strided array arguments need no temporary copies."""
    destination = Destination(out, in_place)
    run_transformation("avoid-copies", sources, db, destination, only, threshold=threshold)
