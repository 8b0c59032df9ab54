"""`factran check`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Option
from factran.commands.sources import Sources, takes_sources

FINDINGS = 1


class FindingsFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    SARIF = "sarif"


@takes_sources
def check(
    sources: Sources,
    select: Annotated[
        list[str] | None, Option(metavar="RULE", help="Run only this check. Can be repeated.")
    ] = None,
    ignore: Annotated[
        list[str] | None, Option(metavar="RULE", help="Skip this check. Can be repeated.")
    ] = None,
    rules: Annotated[
        list[Path] | None, Option(metavar="FILE|DIR", help="Add checks of your own.")
    ] = None,
    format_: Annotated[
        FindingsFormat, Option("--format", help="How to print the findings.")
    ] = FindingsFormat.TEXT,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Find faults across procedures and files. Exits with status 1 if there are any."""
    from factran.api.analyses import run_checks
    from factran.checking import checks, finding_formats
    from factran.checking.sarif import as_sarif
    from factran.opening import open_database
    from factran.places import SourceText
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library
    from factran.tables import print_rows

    library = load_library()
    available = checks.find_checks(library, rules or ())
    chosen = checks.choose(available, select or (), ignore or ())
    sources.analyze_if_given(db)
    with open_database(db) as database:
        found, silenced, results = run_checks(
            chosen, available, Evaluator(library, database), database
        )
        if format_ is FindingsFormat.TEXT:
            print(finding_formats.as_text(found, silenced, SourceText(database)))
        elif format_ is FindingsFormat.JSON:
            print_rows(finding_formats.KEYS, list(map(finding_formats.record, found)), "json")
        else:
            print(as_sarif(found, results, Path(database.meta["root"])))
    if not checks.failing(chosen, select or ()).isdisjoint(each.rule for each in found):
        raise SystemExit(FINDINGS)
