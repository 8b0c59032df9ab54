"""Source paths and the options that say how to read them, for every command that analyzes."""

import inspect
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from contextvars import copy_context
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from factran.commands.parameters import Argument, Option
from factran.store.errors import Diagnostic, SourceError

if TYPE_CHECKING:
    from factran.extract.analyze import Report

_SHOWN_OF_A_KIND = 20


class Form(StrEnum):
    FIXED = "fixed"
    FREE = "free"


@dataclass(frozen=True)
class Sources:
    """Each field is an argument or option of the commands that are marked `takes_sources`."""

    paths: Annotated[
        list[str] | None,
        Argument(metavar="PATH...", help="Fortran files, and folders of them, to analyze."),
    ] = None
    include: Annotated[
        list[str] | None, Option("-I", metavar="DIR", help="Look here for include files.")
    ] = None
    define: Annotated[
        list[str] | None, Option("-D", metavar="NAME[=VALUE]", help="Define a cpp macro.")
    ] = None
    exclude: Annotated[
        list[str] | None, Option(metavar="GLOB", help="Leave out these files or folders.")
    ] = None
    form: Annotated[
        Form | None, Option(help="The source form, whatever extension and content say.")
    ] = None
    line_length: Annotated[
        int | None,
        Option(metavar="N", min=0, help="The last column of fixed form; 0 for no limit."),
    ] = None
    compile_commands: Annotated[
        Path | None, Option(metavar="FILE", help="Take each file's flags from here.")
    ] = None
    models: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Models of routines without source.")
    ] = None
    jobs: Annotated[
        int | None,
        Option("-j", "--jobs", metavar="N", min=1, help="Processes; by default one a core."),
    ] = None
    strict: Annotated[
        bool, Option("--strict", help="Fail on a statement or file that cannot be read.")
    ] = False

    def analyze(self, database: Path) -> "Report":
        """Make or update the database, with progress and warnings on standard error."""
        from factran.api.reading import read_options, update_database
        from factran.extract.analyze import Request

        request = Request(
            self.paths or (),
            read_options(self.include or (), self.define or (), self.form, self.line_length),
            self.exclude or (),
            self.compile_commands,
            self.models or (),
            self.jobs or 0,
            self.strict,
        )
        report = update_database(request, database)
        _print_diagnostics(report.diagnostics)
        return report

    def analyze_if_given(self, database: Path) -> None:
        """With no paths, the database is used as it is."""
        if self.paths:
            self.analyze(database)
        elif replace(self, paths=None, jobs=None) != Sources():
            raise SourceError(
                "options for reading sources were given, but no sources",
                "Name the files or folders too, or leave the options out to use the database.",
            )


def takes_sources(command: Callable[..., None]) -> Callable[..., None]:
    """Put the fields of `Sources` in place of the command's first parameter, `sources`."""
    shared = inspect.signature(Sources).parameters
    _, *own = inspect.signature(command).parameters.values()
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared.values())]

    @wraps(command)
    def expanded(**given: object) -> None:
        values = {name: given.pop(name) for name in shared}
        sources = Sources(**values)  # type: ignore[arg-type]
        copy_context().run(_with_jobs, sources, partial(command, sources, **given))

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {each.name: each.annotation for each in parameters}
    return expanded


def _with_jobs(sources: Sources, work: Callable[[], None]) -> None:
    """`-j` holds for the solvers too."""
    if sources.jobs:
        from factran.solvers.parts import most_processes

        most_processes.set(sources.jobs)
    work()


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
