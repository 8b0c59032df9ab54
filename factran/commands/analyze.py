"""`factran analyze`: make or update the database."""

import json
import re
import sys
from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.store.errors import Diagnostic, SourceError

if TYPE_CHECKING:
    from factran.extract.analyze import Report

_SHOWN_OF_A_KIND = 20


class Form(StrEnum):
    FIXED = "fixed"
    FREE = "free"


class SummaryFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def analyze(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Fortran files, and folders of them.")
    ],
    include: Annotated[
        list[str] | None, typer.Option("-I", metavar="DIR", help="Look here for include files.")
    ] = None,
    define: Annotated[
        list[str] | None, typer.Option("-D", metavar="NAME[=VALUE]", help="Define a cpp macro.")
    ] = None,
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="GLOB", help="Leave out these files or folders.")
    ] = None,
    form: Annotated[
        Form | None, typer.Option(help="The source form, whatever extension and content say.")
    ] = None,
    line_length: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="The last column of fixed form; 0 for no limit."),
    ] = None,
    compile_commands: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take each file's flags from here.")
    ] = None,
    models: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Models of routines without source.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option("-j", "--jobs", metavar="N", min=1, help="Processes; by default one a core."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail on a statement or file that cannot be read.")
    ] = False,
    format_: Annotated[
        SummaryFormat, typer.Option("--format", help="How to print the summary.")
    ] = SummaryFormat.TEXT,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Make or update the database from Fortran sources."""
    from factran.extract import analyze as extraction
    from factran.extract.source.records import ReadOptions
    from factran.extract.source.tree import source_name
    from factran.progress import terminal_progress
    from factran.solvers.datalog.library import fact_schema

    for macro in define or ():
        if not re.match(r"[A-Za-z_$][\w$]*($|[=(])", macro):
            raise SourceError(f"`-D {macro}` defines no macro", "Write -D NAME or -D NAME=VALUE.")
    options = ReadOptions(
        include_folders=tuple(map(source_name, include or ())),
        defines=tuple(define or ()),
        form=None if form is None else "fixed" if form is Form.FIXED else "free",
        line_length=line_length,
    )
    request = extraction.Request(
        paths, options, exclude or (), compile_commands, models or (), jobs or 0, strict
    )
    with terminal_progress() as progress:
        report = extraction.analyze(request, db, fact_schema(), progress)
    _print_diagnostics(report.diagnostics)
    print(_as_json(report) if format_ is SummaryFormat.JSON else _as_text(report))


def _print_diagnostics(diagnostics: Sequence[Diagnostic]) -> None:
    seen: Counter[str] = Counter()
    for diagnostic in diagnostics:
        seen[diagnostic.code] += 1
        if seen[diagnostic.code] <= _SHOWN_OF_A_KIND:
            print(diagnostic, file=sys.stderr)
    for code, count in seen.items():
        if count > _SHOWN_OF_A_KIND:
            query = f"factran query 'diagnostic(file, line, _, \"{code}\", message)'"
            print(
                f"{count - _SHOWN_OF_A_KIND} more of [{code}]; list them with {query}",
                file=sys.stderr,
            )


def _warnings(report: "Report") -> int:
    return sum(each.severity == "warning" for each in report.diagnostics)


def _as_json(report: "Report") -> str:
    names = ("files", "procedures", "statements", "unparsed", "read", "relinked")
    return json.dumps(
        {name: getattr(report, name) for name in names} | {"warnings": _warnings(report)}
    )


def _as_text(report: "Report") -> str:
    def counted(number: int, noun: str) -> str:
        return f"{number:,} {noun}{'' if number == 1 else 's'}"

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
