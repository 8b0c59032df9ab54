"""`factran transform embed`."""

from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.sources import Sources, takes_sources
from factran.commands.transform.running import (
    Destination,
    InPlaceOption,
    OutOption,
    only_option,
    run_transformation,
)


@takes_sources
def embed(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        only_option("Move only the loops in or around this procedure, or the loop at this line."),
    ] = None,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Move each loop that only calls a subroutine into a copy of that subroutine."""
    run_transformation("embed", sources, db, Destination(out, in_place), only)
