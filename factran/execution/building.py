"""Builds a scratch copy: with the user's command, or with gfortran as the sources were read."""

import json
import os
import shlex
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from factran.execution.processes import Command, Ending, execute
from factran.execution.scratch import Copy, Original
from factran.extract.source.forms import form_by_extension, preprocessed_by_extension
from factran.extract.source.records import ReadOptions
from factran.store.database import Database
from factran.store.errors import FactranError

COMPILER = "gfortran"
PROGRAM = "a.out"

# The analysis accepts these extensions, and so must the compiler.
_FLAGS = ("-O2", "-w", "-std=legacy", "-fcray-pointer", "-fdollar-ok", "-fallow-invalid-boz")
_LINKED = (".c", ".o", ".a", ".so")
_OWN_COMMANDS = "give the commands with --build and --run"


@dataclass(frozen=True)
class Unit:
    """A file to compile. Its options leave nothing to the extension or the content."""

    path: Path
    options: ReadOptions


class BuildError(Exception):
    def __init__(self, what: str, ending: Ending) -> None:
        super().__init__(what, ending)
        self.cause = f"{what} {ending.complaint}"
        self.details = ending.last_words


def check_commands(build: str | None, run: str | None, flags: str, timeout: float) -> None:
    if any(command is not None and not command.strip() for command in (build, run)):
        raise FactranError("--build or --run is empty", "Give a command, or leave the option out.")
    if build and not run:
        raise FactranError("--build does not say what to run", "Add --run, such as --run ./model.")
    if build and flags:
        raise FactranError("--flags has no effect with --build", "Put the flags in the command.")
    if not timeout > 0:
        raise FactranError(f"--timeout {timeout:g} leaves no time", "Give a positive number.")


def split_flags(flags: str) -> list[str]:
    try:
        return shlex.split(flags)
    except ValueError as error:
        raise FactranError(f"--flags cannot be split: {error}", "Check its quotes.") from error


def read_units(database: Database, original: Original) -> list[Unit]:
    """The files of the one main program that was analyzed, each after the modules that it uses."""
    _require_one_program(database)
    if not shutil.which(COMPILER):
        raise FactranError(f"{COMPILER} is not on PATH", f"Install it, or {_OWN_COMMANDS}.")
    rows = database.connection.execute(
        "SELECT file, form, line_length, preprocessed, options FROM facts.source_file "
        "JOIN facts.stored.input ON name = file AND role = 'source' "
        "WHERE file IN (SELECT file FROM facts.compiled_in) ORDER BY file"
    ).fetchall()
    units = {
        name: Unit(
            original.path(name),
            replace(
                ReadOptions(**json.loads(options)),
                form=form,
                line_length=line_length,
                preprocess=bool(preprocessed),
            ),
        )
        for name, form, line_length, preprocessed, options in rows
    }
    return [units[name] for name in in_module_order(list(units), database)]


def _require_one_program(database: Database) -> None:
    query = "SELECT file FROM facts.procedure WHERE kind = 'program' ORDER BY file"
    files = [file for (file,) in database.connection.execute(query).fetchall()]
    if not files:
        raise FactranError(
            "the analyzed sources have no main program, so there is nothing to run",
            f"Analyze them together with one, or {_OWN_COMMANDS}.",
        )
    if len(files) > 1:
        raise FactranError(
            f"the sources have {len(files)} main programs, as in {files[0]} and {files[1]}",
            f"Analyze one program at a time, or {_OWN_COMMANDS}.",
        )


def in_module_order(names: list[str], database: Database) -> list[str]:
    """Each source file after those whose modules it uses, unless they form a cycle."""
    needs: dict[str, list[str]] = defaultdict(list, {name: [] for name in names})
    for user, provider in database.connection.execute(
        "SELECT DISTINCT a.file, b.file "
        "FROM (FROM facts.uses_module UNION ALL FROM facts.host) AS edge(scope, needed) "
        "JOIN facts.compiled_in AS a ON a.scope = edge.scope "
        "JOIN facts.compiled_in AS b ON b.scope = edge.needed "
        "WHERE a.file <> b.file ORDER BY ALL"
    ).fetchall():
        needs[user].append(provider)
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError:
        return names


def units_of_version(units: Sequence[Unit], copy: Copy, before: Copy) -> list[Unit]:
    """Those that the other tree still has, and the Fortran files that only it has."""
    kept = [each for each in units if copy.path(each.path).is_file()]
    added = []
    for folder in dict.fromkeys(each.path.parent for each in kept):
        like = next(each.options for each in kept if each.path.parent == folder)
        for path in sorted(folder / each.name for each in copy.path(folder).iterdir()):
            if (form := form_by_extension(path.name)) and not before.path(path).exists():
                options = replace(
                    like,
                    form=form,
                    line_length=like.line_length if form == like.form else None,
                    preprocess=preprocessed_by_extension(path.name),
                )
                added.append(Unit(path, options))
    return [*kept, *added]


def build(
    command: str | None,
    units: Sequence[Unit],
    flags: Sequence[str],
    copy: Copy,
    work: Path,
    timeout: float,
) -> None:
    """With the user's command if there is one. Raises BuildError."""
    if not command:
        _build_with_compiler(units, flags, copy, work, timeout)
        return
    ending = execute(command, copy.home, work / "build", timeout)
    if ending.complaint:
        raise BuildError(f"`{command}`", ending)


def _build_with_compiler(
    units: Sequence[Unit], flags: Sequence[str], copy: Copy, work: Path, timeout: float
) -> None:
    """Leaves `PROGRAM` in the copy's home. Objects and modules go to `work`."""

    def compiler(*arguments: str) -> Ending:
        command: Command = [COMPILER, *_FLAGS, *arguments]
        return execute(command, copy.home, work / "build", timeout)

    switches = [each for each in flags if not each.endswith(_LINKED)]
    objects = {each.path: str(work / f"{number}.o") for number, each in enumerate(units)}
    pending = list(units)
    # An edited tree may use modules in another order, so what fails is tried again after the rest.
    while pending:
        failed: dict[Path, BuildError] = {}
        for unit in pending:
            source = os.path.relpath(copy.path(unit.path), copy.home)
            reading = _reading_flags(unit.options, copy)
            target = ("-o", objects[unit.path], *switches)
            ending = compiler("-c", f"-J{work}", f"-I{work}", *reading, f"./{source}", *target)
            if ending.complaint:
                error = BuildError(f"compiling {copy.original.name(unit.path)}", ending)
                if ending.failure or not _names_a_module_file(error.details):
                    raise error
                failed[unit.path] = error
        if len(failed) == len(pending):
            raise next(iter(failed.values()))
        pending = [each for each in pending if each.path in failed]
    threads = ["-fopenmp"] if any(each.options.openmp for each in units) else []
    ending = compiler(*objects.values(), "-o", PROGRAM, *threads, *flags)
    if ending.complaint:
        raise BuildError("linking", ending)


def _names_a_module_file(message: str) -> bool:
    return ".mod" in message or ".smod" in message


def _reading_flags(options: ReadOptions, copy: Copy) -> Iterator[str]:
    yield from ("-x", "f95-cpp-input" if options.preprocess else "f95", f"-f{options.form}-form")
    if options.form == "free":
        yield "-ffree-line-length-none"
    elif options.line_length is not None:
        yield f"-ffixed-line-length-{options.line_length or 'none'}"
    for folder in map(copy.original.path, options.include_folders):
        yield f"-I{copy.path(folder)}"
        # The modules of an installed library are read where they are.
        if not folder.is_relative_to(copy.original.home):
            yield f"-I{folder}"
    yield from (f"-D{macro}" for macro in options.defines)
    yield from (f"-U{macro}" for macro in options.undefines)
    if options.openmp:
        yield "-fopenmp"
    if options.saves_locals:
        yield "-fno-automatic"
    if options.integer_kind == 8:
        yield "-fdefault-integer-8"
    if options.real_kind != 4:
        yield f"-fdefault-real-{options.real_kind}"
        if options.double_kind == 8:
            yield "-fdefault-double-8"
