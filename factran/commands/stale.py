"""`factran stale`."""

import json
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Option
from factran.store.errors import DatabaseError, Location
from factran.store.wording import counted

if TYPE_CHECKING:
    from factran.stale import StaleProcedure

_KEEP_A_COPY = "Before you edit, keep a copy of the database, as in `cp -r .factran old-db`."


class StaleFormat(StrEnum):
    TABLE = "table"
    JSON = "json"


def stale(
    since: Annotated[
        Path,
        Option(metavar="OLD_DB", help="The database of the sources as last compiled."),
    ],
    form: Annotated[
        StaleFormat, Option("--format", help="How to print the procedures.")
    ] = StaleFormat.TABLE,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """List the procedures to compile again, and why."""
    from factran.opening import open_database
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library
    from factran.stale import find_stale
    from factran.store.database import FACTS_FILE

    if not (since / FACTS_FILE).is_file():
        remedy = f"Give --since a folder that `factran analyze` made. {_KEEP_A_COPY}"
        raise DatabaseError("there is no old database here", remedy, Location(str(since)))
    library = load_library()
    try:
        with open_database(since) as old, open_database(db) as new:
            found = find_stale(library, Evaluator(library, old), Evaluator(library, new))
    except DatabaseError as error:
        if error.location != Location(str(since)) or since == db:
            raise
        # The usual remedy would have the user analyze today's sources.
        remedy = f"Analyze the old sources again with `--db {since}`, or compile everything."
        raise DatabaseError(error.cause, remedy, error.location) from error
    if form is StaleFormat.JSON:
        print(json.dumps([asdict(each) for each in found], indent=1, ensure_ascii=False))
    else:
        _print_table(found)


def _print_table(found: "list[StaleProcedure]") -> None:
    from factran.tables import print_rows

    rows = [
        (each.procedure, f"{reason.file}:{reason.line}", reason.code, reason.message)
        for each in found
        for reason in each.reasons
    ]
    if not rows:
        print("No procedure is stale.")
        return
    title = f"{counted(len(found), 'procedure')} {'is' if len(found) == 1 else 'are'} stale"
    print_rows(("procedure", "place", "code", "reason"), rows, "table", title)
