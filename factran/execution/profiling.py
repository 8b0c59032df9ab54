"""Builds and runs a scratch copy of the program with probes, and adds its counts to the profile."""

import os
import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

from factran.codegen.counters.decoding import Events, MisfitError, decoded, read_tables
from factran.codegen.counters.instrumentation import Instrumentation, instrument
from factran.codegen.source import stored_sources
from factran.execution import building, scratch
from factran.execution.processes import Ending, cleaning_up_when_terminated, execute, failure_report
from factran.opening import open_database
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.frequencies.recorded import digests
from factran.store.errors import FactranError
from factran.store.profile import Counts, combined, parse_profile, profile_bytes, write_profile
from factran.store.text import read_bytes
from factran.store.writer import holding

_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1"}
_MISFIT = "it took a path that its analyzed text does not have. Give `analyze` the -D of the build"
_NOT_BUILT = "the program that ran was not built from the scratch copy of its file"


@dataclass(frozen=True)
class Recording:
    procedures: int
    """How many have counts from this run, if only that they were not called."""
    called: int
    runs: int
    """The most that the profile now has for one of them."""
    declined: Mapping[str, str]
    """Why each of the others has none."""


def record_profile(
    directory: Path,
    *,
    build: str | None,
    run: str | None,
    flags: str,
    stdin: Path | None,
    timeout: float,
    reset: bool,
    output: TextIO,
    warn: Callable[[str], None],
) -> Recording:
    """The options are those of `factran profile`. What the program prints goes to `output`.

    The database in `directory` changes only at the very end. Open it again to see the counts.
    """
    building.check_commands(build, run, flags, timeout)
    switches = building.split_flags(flags)
    given = read_bytes(stdin, "input file") if stdin else b""
    with open_database(directory) as database:
        if not reset:
            parse_profile(profile_bytes(directory), directory)
        original = scratch.read_original(database)
        units = [] if build else building.read_units(database, original)
        evaluator = Evaluator(load_library(), database)
        probes = instrument(evaluator, stored_sources(database))
        if warning := original.change_warning():
            warn(warning)
        with cleaning_up_when_terminated(), TemporaryDirectory(prefix="factran-") as temporary:
            top = Path(temporary).resolve()
            copy = scratch.copy_original(original, top / "tree", [directory])
            scratch.write_files(copy, probes.files)
            work, counts = scratch.work_folders(top, given, "work", "counts")
            try:
                building.build(build, units, switches, copy, work, timeout)
            except building.BuildError as error:
                raise _does_not_build(error) from error
            command = run or f"./{building.PROGRAM}"
            environment = _ONE_THREAD | {"FACTRAN_COUNTS": os.fspath(counts)}
            ending = execute(command, copy.home, work / "run", timeout, top / "stdin", environment)
            tables = _tables(command, ending, counts)
            _show(ending, output)
        new, declined = _counts(probes, tables)
    with holding(directory) as drafts:
        old = {} if reset else parse_profile(profile_bytes(directory), directory)
        write_profile(profile := combined(old, new), directory, drafts)
    runs = max((profile[name].runs for name in new), default=0)
    return Recording(len(new), sum(bool(each.calls) for each in new.values()), runs, declined)


def _does_not_build(error: building.BuildError) -> FactranError:
    return FactranError(
        failure_report(f"the copy with probes does not build: {error.cause}", error.details),
        "Line numbers are those of the copy. Say how the program is built with --flags, or --build "
        "and --run, and give `analyze` the same -D and -I. The compiler must accept Fortran 2008.",
    )


def _tables(command: str, ending: Ending, folder: Path) -> Mapping[int, Mapping[int, Events]]:
    """Those of a run that succeeded."""
    if ending.complaint:
        raise FactranError(
            failure_report(f"`{command}` {ending.complaint}", ending.last_words),
            "The profile is unchanged. Check --run, --stdin and --timeout; if the status is no "
            "failure, end --run with `|| true`.",
        )
    if tables := read_tables(folder):
        return tables
    raise FactranError(
        f"`{command}` ran none of the analyzed procedures, so the profile is unchanged",
        "The commands run in a scratch copy of the tree. Have them build and run the program "
        "there, by relative paths, and pass the environment on to it.",
    )


def _show(ending: Ending, output: TextIO) -> None:
    for path in (ending.output, ending.errors):
        with path.open(errors="replace") as stream:
            shutil.copyfileobj(stream, output)


def _counts(
    probes: Instrumentation, tables: Mapping[int, Mapping[int, Events]]
) -> tuple[dict[str, Counts], dict[str, str]]:
    names = {plan.procedure for plans in probes.plans.values() for plan in plans}
    digest_of = digests(probes.relations.rows, names)
    counts, declined = {}, dict(probes.declined)
    for number, plans in probes.plans.items():
        for plan in plans:
            events = tables.get(number, {}).get(plan.start, Counter())
            try:
                counts[plan.procedure] = decoded(plan, events, digest_of[plan.procedure])
            except MisfitError:
                declined[plan.procedure] = _MISFIT
    for name in list(_not_built(probes, tables, counts)):
        del counts[name]
        declined[name] = _NOT_BUILT
    return counts, dict(sorted(declined.items()))


def _not_built(
    probes: Instrumentation, tables: Mapping[int, object], counts: Mapping[str, Counts]
) -> Iterator[str]:
    """The procedures of files that counted nothing, although they were called."""
    silent = {number: plans for number, plans in probes.plans.items() if number not in tables}
    file_of = {plan.procedure: number for number, plans in silent.items() for plan in plans}
    ran = {f"{name}#{to}" for name, each in counts.items() for _, to in each.edges}
    called = [name for stmt, name in probes.relations.rows("probed.surely_calls") if stmt in ran]
    for name in called:
        for plan in silent.pop(file_of.get(name, 0), ()):
            called += probes.relations.values("calls", plan.procedure)
            yield plan.procedure
