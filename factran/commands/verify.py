"""`factran verify`."""

import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from factran.commands.options import DEFAULT_DATABASE, DatabaseOption
from factran.commands.parameters import Argument, Option
from factran.commands.running_options import (
    BuildOption,
    FlagsOption,
    RunOption,
    StdinOption,
    TimeoutOption,
)
from factran.store.errors import FactranError
from factran.store.text import read_bytes

DIFFERENT = 1


def verify(
    folder: Annotated[Path, Argument(metavar="DIR", help="The tree that `transform --out` wrote.")],
    build: BuildOption = None,
    run: RunOption = None,
    flags: FlagsOption = "",
    stdin: StdinOption = None,
    ignore: Annotated[
        list[str] | None,
        Option(metavar="REGEX", help="Leave out the lines that match. Can be repeated."),
    ] = None,
    tolerance: Annotated[
        float, Option(metavar="X", help="The relative difference that two reals may have.")
    ] = 1e-6,
    absolute_tolerance: Annotated[
        float, Option(metavar="X", help="The absolute difference that they may have.")
    ] = 0.0,
    runs: Annotated[int, Option(metavar="N", min=1, help="How often to run each.")] = 3,
    timeout: TimeoutOption = 600.0,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Build and run the original and DIR, and compare. Exits with status 1 if they differ."""
    from factran.execution import building, scratch, verifying
    from factran.execution.comparing import Leniency
    from factran.execution.processes import cleaning_up_when_terminated, failure_report
    from factran.opening import open_database

    building.check_commands(build, run, flags, timeout)
    if not all(0 <= each < float("inf") for each in (tolerance, absolute_tolerance)):
        raise FactranError("a tolerance is negative or not finite", "Give a number such as 1e-6.")
    leniency = Leniency(tolerance, absolute_tolerance, [_pattern(each) for each in ignore or ()])
    extra = building.split_flags(flags)
    given = read_bytes(stdin, "input file") if stdin else b""
    with open_database(db) as database:
        original = scratch.read_original(database)
        replaced = scratch.counterpart(original, folder)
        units = [] if build else building.read_units(database, original)
    if warning := original.change_warning():
        print(warning, file=sys.stderr)

    with cleaning_up_when_terminated(), TemporaryDirectory(prefix="factran-") as temporary:
        top = Path(temporary).resolve()
        works = scratch.work_folders(top, given, "a-work", "b-work")
        skipped = [folder, db]
        before = scratch.copy_original(original, top / "a", skipped)
        after = scratch.copy_version(original, folder, replaced, top / "b", skipped)
        first = verifying.Side("the original", before, works[0])
        second = verifying.Side(str(folder), after, works[1])
        versions = (
            (first, units, extra),
            (second, building.units_of_version(units, after, before), ["-fopenmp", *extra]),
        )
        for side, own_units, own_flags in versions:
            _announce(f"Building {side.name}")
            try:
                building.build(build, own_units, own_flags, side.copy, side.work, timeout)
            except building.BuildError as error:
                cause = f"{side.name} does not build: {error.cause}"
                if side is first:
                    remedy = "Mend it, or say how it is built with --flags, or --build and --run."
                    report = failure_report(cause, error.details)
                    raise FactranError(report, remedy) from error
                print(failure_report(f"Different: {cause}.", error.details))
                raise SystemExit(DIFFERENT) from error
        _announce("Running")
        command = run or [f"./{building.PROGRAM}"]
        trial = verifying.Trial(command, top / "stdin", timeout, runs, leniency)
        verdict = verifying.verify(first, second, trial)
    print(verdict.report)
    if not verdict.is_same:
        raise SystemExit(DIFFERENT)


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise FactranError(
            f"--ignore '{text}' is no regular expression: {error}",
            "Put a backslash before a character that is meant literally.",
        ) from error


def _announce(stage: str) -> None:
    if sys.stderr.isatty():
        print(f"{stage}...", file=sys.stderr)
