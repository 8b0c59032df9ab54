"""`factran export`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Argument, Option
from factran.store.wording import counted


class ExportFormat(StrEnum):
    FACTS = "facts"
    LP = "lp"
    PARQUET = "parquet"


def export(
    folder: Annotated[Path, Argument(metavar="DIR", help="Gets one file for each relation.")],
    form: Annotated[
        ExportFormat, Option("--format", help="For Soufflé, for clingo, or for data frames.")
    ] = ExportFormat.FACTS,
    names: Annotated[
        list[str] | None,
        Option("--relation", metavar="NAME", help="Only this relation. Can be repeated."),
    ] = None,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Write relations to files for other tools."""
    from factran.opening import open_database
    from factran.solvers.datalog import export as writers
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library

    library = load_library()
    relations = list(dict.fromkeys(map(library.find, names or library.public)))
    with open_database(db) as database:
        evaluator = Evaluator(library, database)
        evaluator.require(relation.name for relation in relations)
        if form is ExportFormat.LP:
            writers.export_lp(evaluator, relations, folder)
        elif form is ExportFormat.PARQUET:
            writers.export_parquet(evaluator, relations, folder)
        elif quoted := writers.export_facts(evaluator, relations, folder):
            print(
                f"note: symbols with tabs or line breaks are quoted in {', '.join(quoted)}. "
                f"Load them as {folder / writers.DECLARATIONS_FILE} does.",
                file=sys.stderr,
            )
    print(f"Wrote {counted(len(relations), 'relation')} to {folder}", file=sys.stderr)
