"""`factran transform clone`."""

from typing import Annotated

from factran.codegen.clone import DEFAULT_GROWTH, SMALLEST_BUDGET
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
def clone(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        only_option("Change only the calls of or in this procedure, or those at this line."),
    ] = None,
    growth: Annotated[
        float | None,
        Option(
            metavar="PERCENT",
            help=f"How much the program may grow. By default {DEFAULT_GROWTH}, "
            f"or {SMALLEST_BUDGET} statements if that is more.",
        ),
    ] = None,
    everywhere: Annotated[
        bool, Option("--all", help="Make every clone that has an effect, with no budget.")
    ] = False,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Copy procedures for the constant arguments that settle a verdict, a branch or a stride."""
    destination = Destination(out, in_place)
    run_transformation(
        "clone", sources, db, destination, only, growth=growth, everywhere=everywhere
    )
