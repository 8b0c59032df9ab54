"""What all transformations share: their options, and what becomes of their edits."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from factran.commands.options import DEFAULT_DATABASE
from factran.commands.sources import Sources
from factran.store.errors import FactranError

if TYPE_CHECKING:
    from factran.codegen.edits import Outcome

OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the whole tree here, with the changes.")
]
InPlaceOption = Annotated[bool, typer.Option("--in-place", help="Change the files themselves.")]


def only_option(help_: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        metavar="PROCEDURE|FILE:LINE", help=f"{help_} Can be repeated."
    )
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
    from factran.codegen import writing
    from factran.codegen.catalog import transformation
    from factran.codegen.diff import unified_diff
    from factran.codegen.edits import apply_edits
    from factran.codegen.source import stored_sources
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library
    from factran.store.database import Database

    library = load_library()
    sources.analyze_if_given(db)
    with Database(db) as database:
        files, root = stored_sources(database), _root(database.meta["root"], db)
        outcome = transformation(name)(Evaluator(library, database), files, only or (), **options)
    changed = apply_edits(files, outcome.edits)
    if destination.out:
        writing.write_tree(root, files, changed, destination.out, skipped=[db])
    elif destination.in_place:
        writing.write_in_place(root, files, changed)
    else:
        _print_bytes(unified_diff(files, changed))
    has_diff = not (destination.out or destination.in_place)
    print(*_account(outcome, len(changed)), sep="\n", file=sys.stderr if has_diff else sys.stdout)


def _root(analyzed_in: str, db: Path) -> Path:
    """A tree that was moved or copied with its database must not lead back to the old one."""
    database = db.resolve()
    is_moved = database.name == DEFAULT_DATABASE.name and database.parent == Path.cwd().resolve()
    return Path.cwd() if is_moved or not os.path.isdir(analyzed_in) else Path(analyzed_in)


def _print_bytes(data: bytes) -> None:
    if buffer := getattr(sys.stdout, "buffer", None):
        buffer.write(data)
        buffer.flush()
    else:
        sys.stdout.write(data.decode(errors="surrogateescape"))


def _account(outcome: "Outcome", files: int) -> Iterator[str]:
    changed, declined = set(outcome.changed), set(outcome.declined)
    lines = [(each.location, each.text) for each in changed]
    lines += [(each.location, f"declined: {each.text}") for each in declined]
    yield from (f"{location}: {text}" for location, text in sorted(lines))
    done = f"{_counted(len(changed), 'change')} in {_counted(files, 'file')}"
    yield f"{done if files else 'No changes'}, {len(declined)} declined."
    yield from outcome.advice


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
