"""`factran analyze`: make or update the database."""

import json
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Option
from factran.commands.sources import Sources, takes_sources
from factran.store.wording import counted

if TYPE_CHECKING:
    from factran.extract.analyze import Report


class SummaryFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


@takes_sources
def analyze(
    sources: Sources,
    format_: Annotated[
        SummaryFormat, Option("--format", help="How to print the summary.")
    ] = SummaryFormat.TEXT,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Make or update the database from Fortran sources."""
    report = sources.analyze(db)
    print(_as_json(report) if format_ is SummaryFormat.JSON else _as_text(report))


def _warnings(report: "Report") -> int:
    return sum(each.severity == "warning" for each in report.diagnostics)


def _as_json(report: "Report") -> str:
    names = ("files", "procedures", "statements", "unparsed", "read", "relinked")
    return json.dumps(
        {name: getattr(report, name) for name in names} | {"warnings": _warnings(report)}
    )


def _as_text(report: "Report") -> str:
    files = counted(report.files, "file")
    if report.read < report.files:
        files += f" ({report.read:,} changed)"
    parts = [
        files,
        counted(report.procedures, "procedure"),
        counted(report.statements, "statement"),
        f"{report.unparsed:,} unparsed",
        counted(_warnings(report), "warning"),
    ]
    return ", ".join(parts)
