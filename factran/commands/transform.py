"""`factran transform`: a subcommand for each transformation, and what becomes of their edits."""

import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.sources import Sources, takes_sources
from factran.store.errors import FactranError

if TYPE_CHECKING:
    from factran.codegen import source
    from factran.codegen.edits import Outcome
    from factran.solvers.datalog.evaluator import Evaluator

DEFAULT_MIN_WORK = 50_000

transform = typer.Typer(
    name="transform",
    help="Change the sources, and print the changes as a diff.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the whole tree here, with the changes.")
]
InPlaceOption = Annotated[bool, typer.Option("--in-place", help="Change the files themselves.")]


@transform.command()
@takes_sources
def parallelize(
    sources: Sources,
    out: OutOption = None,
    in_place: InPlaceOption = False,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PROCEDURE|FILE:LINE",
            help="Change only this procedure's loops, or the loop at this line. Can be repeated.",
        ),
    ] = None,
    min_work: Annotated[
        int,
        typer.Option(
            metavar="N",
            min=0,
            max=10**15,
            help="The operations that a loop must have to be worth it; 0 takes every safe loop.",
        ),
    ] = DEFAULT_MIN_WORK,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Put OpenMP directives on the loops that are safe and worth it."""
    from factran.codegen.parallelize import transformation
    from factran.loop_nests import named_loops, source_loops

    def decide(evaluator: "Evaluator", files: "source.Sources") -> "Outcome":
        loops = None
        if only:
            procedures = [str(row[0]) for row in evaluator.table("procedure").rows]
            named = named_loops(source_loops(evaluator), only, procedures)
            loops = {copy for loop in named for copy in loop.copies}
        return transformation.parallelize(evaluator, files, loops, min_work)

    _run(decide, sources, db, _Destination(out, in_place))


@dataclass(frozen=True)
class _Destination:
    out: Path | None
    in_place: bool

    def __post_init__(self) -> None:
        if self.out and self.in_place:
            raise FactranError("--out and --in-place exclude each other", "Give one of them.")


def _run(
    decide: Callable[["Evaluator", "source.Sources"], "Outcome"],
    sources: Sources,
    db: Path,
    destination: _Destination,
) -> None:
    from factran.codegen import writing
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
        outcome = decide(Evaluator(library, database), files)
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
