"""From the options that say how to read sources to a database that is up to date."""

import re
from collections.abc import Sequence
from pathlib import Path

from factran.codegen.replacing import recover
from factran.extract.analyze import Report, Request, analyze
from factran.extract.source.records import ReadOptions
from factran.extract.source.tree import source_name
from factran.progress import terminal_progress
from factran.solvers.datalog.fact_schema import fact_schema
from factran.store.errors import SourceError


def read_options(
    include: Sequence[str], define: Sequence[str], form: str | None, line_length: int | None
) -> ReadOptions:
    for macro in define:
        if not re.match(r"[A-Za-z_$][\w$]*($|[=(])", macro):
            raise SourceError(f"`{macro}` defines no macro", "Write NAME or NAME=VALUE.")
    if form not in (None, "fixed", "free"):
        raise SourceError(f"there is no source form `{form}`", "Give `fixed` or `free`.")
    if line_length is not None and line_length < 0:
        raise SourceError("the line length is negative", "Give a column, or 0 for no limit.")
    return ReadOptions(
        include_folders=tuple(map(source_name, include)),
        defines=tuple(define),
        form=None if form is None else "fixed" if form == "fixed" else "free",
        line_length=line_length,
    )


def update_database(request: Request, folder: Path) -> Report:
    """Shows its progress if standard error is a terminal."""
    if not request.paths:
        raise SourceError("there are no sources to analyze", "Name a file or folder.")
    if request.processes < 0:
        raise SourceError("the number of jobs is negative", "Give 1 or more, or leave it out.")
    recover(folder)
    with terminal_progress() as progress:
        return analyze(request, folder, fact_schema(), progress)
