"""`factran verify`."""

import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.store.errors import FactranError
from factran.store.text import read_bytes

DIFFERENT = 1


def verify(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The tree that `transform --out` wrote.")
    ],
    build: Annotated[
        str | None, typer.Option(metavar="CMD", help="Build with this, and not with gfortran.")
    ] = None,
    run: Annotated[
        str | None, typer.Option(metavar="CMD", help="Run this, and not ./a.out.")
    ] = None,
    flags: Annotated[
        str, typer.Option(metavar="TEXT", help="More flags for gfortran, such as libraries.")
    ] = "",
    stdin: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The programs' standard input.")
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(metavar="REGEX", help="Leave out the lines that match. Can be repeated."),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(metavar="X", help="The relative difference that two reals may have.")
    ] = 1e-6,
    absolute_tolerance: Annotated[
        float, typer.Option(metavar="X", help="The absolute difference that they may have.")
    ] = 0.0,
    runs: Annotated[int, typer.Option(metavar="N", min=1, help="How often to run each.")] = 3,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The limit for each build step and run.")
    ] = 600.0,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Build and run the original and DIR, and compare. Exits with status 1 if they differ."""
    from factran import building, scratch, verifying
    from factran.comparing import Leniency
    from factran.processes import cleaning_up_when_terminated
    from factran.store.database import Database

    _check_usage(build, run, flags, timeout, [tolerance, absolute_tolerance])
    leniency = Leniency(tolerance, absolute_tolerance, [_pattern(each) for each in ignore or ()])
    extra = _words(flags)
    given = read_bytes(stdin, "input file") if stdin else b""
    with Database(db) as database:
        original = scratch.read_original(database)
        replaced = scratch.counterpart(original, folder)
        units = [] if build else building.read_units(database, original)
    if changed := original.changed():
        more = f" and {len(changed) - 1} more" if len(changed) > 1 else ""
        print(
            f"warning: {changed[0]}{more} changed since the analysis. The original is built from "
            "the text that was analyzed; to use the new text, run `factran analyze` again.",
            file=sys.stderr,
        )

    with cleaning_up_when_terminated(), TemporaryDirectory(prefix="factran-") as temporary:
        top = Path(temporary).resolve()
        (top / "stdin").write_bytes(given)
        skipped = [folder, db]
        before = scratch.copy_original(original, top / "a", skipped)
        after = scratch.copy_version(original, folder, replaced, top / "b", skipped)
        first = verifying.Side("the original", before, top / "a-work")
        second = verifying.Side(str(folder), after, top / "b-work")
        versions = (
            (first, units, extra),
            (second, building.units_of_version(units, after, before), ["-fopenmp", *extra]),
        )
        for side, own_units, own_flags in versions:
            side.work.mkdir()
            _announce(f"Building {side.name}")
            try:
                if build:
                    building.build_with_command(build, side.copy, side.work, timeout)
                else:
                    building.build_with_compiler(
                        own_units, own_flags, side.copy, side.work, timeout
                    )
            except building.BuildError as error:
                cause = f"{side.name} does not build: {error.cause}"
                if side is first:
                    remedy = "Mend it, or say how it is built with --flags, or --build and --run."
                    report = verifying.failure_report(cause, error.details)
                    raise FactranError(report, remedy) from error
                print(verifying.failure_report(f"Different: {cause}.", error.details))
                raise typer.Exit(DIFFERENT) from error
        _announce("Running")
        command = run or [f"./{building.PROGRAM}"]
        trial = verifying.Trial(command, top / "stdin", timeout, runs, leniency)
        verdict = verifying.verify(first, second, trial)
    print(verdict.report)
    if not verdict.is_same:
        raise typer.Exit(DIFFERENT)


def _check_usage(
    build: str | None, run: str | None, flags: str, timeout: float, tolerances: Sequence[float]
) -> None:
    if any(command is not None and not command.strip() for command in (build, run)):
        raise FactranError("--build or --run is empty", "Give a command, or leave the option out.")
    if build and not run:
        raise FactranError("--build does not say what to run", "Add --run, such as --run ./model.")
    if build and flags:
        raise FactranError("--flags has no effect with --build", "Put the flags in the command.")
    if not timeout > 0:
        raise FactranError(f"--timeout {timeout:g} leaves no time", "Give a positive number.")
    if not all(0 <= each < float("inf") for each in tolerances):
        raise FactranError("a tolerance is negative or not finite", "Give a number such as 1e-6.")


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise FactranError(
            f"--ignore '{text}' is no regular expression: {error}",
            "Put a backslash before a character that is meant literally.",
        ) from error


def _words(flags: str) -> list[str]:
    try:
        return shlex.split(flags)
    except ValueError as error:
        raise FactranError(f"--flags cannot be split: {error}", "Check its quotes.") from error


def _announce(stage: str) -> None:
    if sys.stderr.isatty():
        print(f"{stage}...", file=sys.stderr)
