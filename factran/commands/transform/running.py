"""What all transformations share: their options, and what becomes of their edits."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import factran
from factran.commands.parameters import Option
from factran.commands.sources import Sources
from factran.store.errors import FactranError

OutOption = Annotated[
    Path | None, Option(metavar="DIR", help="Write the whole tree here, with the changes.")
]
InPlaceOption = Annotated[bool, Option("--in-place", help="Change the files themselves.")]


def only_option(help_: str) -> Option:
    option: Option = Option(metavar="PROCEDURE|FILE:LINE", help=f"{help_} Can be repeated.")
    return option


@dataclass(frozen=True)
class Destination:
    out: Path | None
    in_place: bool

    def __post_init__(self) -> None:
        if self.out and self.in_place:
            raise FactranError("--out and --in-place exclude each other", "Give one of them.")


def run_transformation(
    name: str,
    sources: Sources,
    db: Path,
    destination: Destination,
    only: Sequence[str] | None,
    **options: object,
) -> None:
    """`options` go to the function `transform` of the transformation's package."""
    sources.analyze_if_given(db)
    with factran.open(db) as database:
        transformation = database.transform(name, only=only or (), **options)
    if destination.out:
        transformation.write(destination.out)
    elif destination.in_place:
        transformation.write_in_place()
    else:
        _print_diff(transformation.diff)
    print(
        transformation, file=sys.stdout if destination.out or destination.in_place else sys.stderr
    )


def _print_diff(diff: str) -> None:
    """Byte for byte, whatever the files' encoding."""
    if buffer := getattr(sys.stdout, "buffer", None):
        buffer.write(diff.encode(errors="surrogateescape"))
        buffer.flush()
    else:
        sys.stdout.write(diff)
