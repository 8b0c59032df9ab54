"""`factran report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import factran
from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Option
from factran.commands.sources import Sources, takes_sources
from factran.report import PARTS

Part = StrEnum("Part", PARTS)  # type: ignore[misc]


@takes_sources
def report(
    sources: Sources,
    out: Annotated[Path, Option(metavar="DIR", help="Write the pages here.")],
    skip: Annotated[
        list[Part] | None, Option(help="Leave out a slow part. Can be repeated.")
    ] = None,
    quick: Annotated[bool, Option("--quick", help="Leave out all the slow parts.")] = False,
    all_sections: Annotated[
        bool,
        Option("--all-sections", help="Give all array sections, even of a large tree."),
    ] = False,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Write a static HTML report: calls, effects, loops, findings and the source."""
    sources.analyze_if_given(db)
    with factran.open(db) as database:
        first = database.report(out, skip=PARTS if quick else skip or (), all_sections=all_sections)
    print(f"Wrote {first}")
