"""`factran transform inline`."""

from typing import Annotated

from factran.codegen.inline import DEFAULT_GROWTH, SMALLEST_BUDGET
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
def inline(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        only_option(
            "Inline the calls in this procedure and the calls of it, or those at this line."
        ),
    ] = None,
    callee: Annotated[
        list[str] | None,
        Option(metavar="PROCEDURE", help="Inline only calls of this. Can be repeated."),
    ] = None,
    everywhere: Annotated[
        bool, Option("--all", help="Inline every call that can be, whatever it gains.")
    ] = False,
    growth: Annotated[
        float | None,
        Option(
            metavar="PERCENT",
            help="How much the program may grow, if no option chooses the calls. "
            f"By default {DEFAULT_GROWTH}, or {SMALLEST_BUDGET} statements if that is more.",
        ),
    ] = None,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Put the bodies of procedures in place of their calls: by default, those in hot loops."""
    destination = Destination(out, in_place)
    options = {"callee": callee or (), "everywhere": everywhere, "growth": growth}
    run_transformation("inline", sources, db, destination, only, **options)
