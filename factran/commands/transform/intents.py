"""`factran transform intents`."""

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
def intents(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        only_option("Change only this procedure, or the one that starts at this line."),
    ] = None,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Give dummy arguments the INTENT that is proved for them."""
    run_transformation("intents", sources, db, Destination(out, in_place), only)
