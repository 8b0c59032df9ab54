"""The shipped rule files, parsed and checked once and then remembered."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from factran import rules
from factran.solvers.catalog import SOLVER_OF, SOLVERS
from factran.solvers.datalog import private_cache
from factran.solvers.datalog.check import Names, check, declare
from factran.solvers.datalog.fact_schema import SCHEMA_FOLDER
from factran.solvers.datalog.private_cache import Deferred
from factran.solvers.datalog.program import Program, Relation, Stratum, Type
from factran.solvers.datalog.source import Source, comment_text, read_source
from factran.solvers.datalog.syntax import Directive, Line, did_you_mean
from factran.solvers.datalog.templates import Template, make_templates
from factran.store.errors import RuleError
from factran.store.text import read_text

PROGRAM_SUFFIX = ".program.dl"
"""A file with this ending has inputs of its own, so it stays out of the library and runs alone."""


@dataclass(frozen=True)
class Chapter:
    """One rule file, as the reference shows it."""

    file: str
    title: str
    introduction: str
    relations: tuple[str, ...]


@dataclass(frozen=True)
class Library:
    directory: Path
    program: Program
    types: dict[str, Type]
    chapters: tuple[Chapter, ...]
    code: Sequence[tuple[str, Line]]
    directives: Sequence[Directive]
    templates: dict[str, Template]

    @property
    def source(self) -> Source:
        return Source.of(list(self.code))

    @cached_property
    def public(self) -> dict[str, Relation]:
        """The documented relations, in the order of the reference."""
        names = (name for chapter in self.chapters for name in chapter.relations)
        return {name: self.program.relations[name] for name in names}

    @property
    def components(self) -> dict[str, Template]:
        """The documented components, which a user's file can instantiate."""
        return {name: each for name, each in self.templates.items() if each.documentation}

    @property
    def names(self) -> Names:
        """What a user's rules see."""
        return Names(self.types, self.public)

    def find(self, name: str) -> Relation:
        """The public relation that a user named on the command line."""
        if relation := self.public.get(name) or self.public.get(name.lower()):
            return relation
        remedy = did_you_mean(name, self.public, "`factran schema` lists them all.")
        raise RuleError(f"there is no relation `{name}`", remedy)


def load_library(directory: Path | None = None) -> Library:
    """Every `.dl` file under `directory`, which is by default the one that Factran ships."""
    directory = directory or rules.DIRECTORY
    found = directory.rglob("*.dl")
    files = sorted(found, key=lambda file: (file.parent.name != SCHEMA_FOLDER, file.parts))
    contents = (part for file in files for part in (str(file.absolute()), file.read_bytes()))
    chosen = [file for file in files if not file.name.endswith(PROGRAM_SUFFIX)]
    key = private_cache.digest(str(directory), repr(SOLVERS), *contents)
    return private_cache.remember(key, lambda: build_library(directory, chosen))


def build_library(directory: Path, files: list[Path]) -> Library:
    from factran.solvers.datalog.components import instantiate
    from factran.solvers.datalog.parser import parse_program

    source = read_source(files)
    items, features = parse_program(source)
    if features:
        raise features[0].at.needs_souffle(features[0].description)
    definitions = instantiate(items)
    names = declare(definitions, Names(), key=str)
    program = _deferred(_with_solvers(check(definitions, names)))
    chapters = tuple(_chapter(directory, file, program) for file in files)
    directives = Deferred(each for each in definitions if isinstance(each, Directive))
    templates = make_templates(items, source, names)
    code = Deferred(source.code)
    return Library(directory, program, dict(names.types), chapters, code, directives, templates)


def _deferred(program: Program) -> Program:
    """Most commands evaluate few strata or none, so they should not load every rule."""
    strata: dict[str, Stratum] = {}
    for key, stratum in program.strata.items():
        if key not in strata:
            light = replace(stratum, rules=Deferred(stratum.rules))
            strata.update(dict.fromkeys(stratum.relations, light))
    return replace(program, strata=strata)


def _with_solvers(program: Program) -> Program:
    """What a solver writes depends on what it reads."""
    solved = {
        name: replace(program.strata[name], needs=solver.inputs)
        for name, solver in SOLVER_OF.items()
        if name in program.strata and set(solver.inputs) <= program.relations.keys()
    }
    return replace(program, strata={**program.strata, **solved})


def _chapter(directory: Path, file: Path, program: Program) -> Chapter:
    lines = read_text(file, "rule file").strip().removeprefix(".once").strip().split("\n")
    comment = comment_text(takewhile(re.compile("//(?!/)").match, lines))
    title, _, introduction = comment.partition("\n")
    public = tuple(
        name
        for name, relation in program.relations.items()
        if relation.documentation and Path(relation.at.line.file) == file
    )
    name = file.relative_to(directory).as_posix()
    return Chapter(name, title or name, introduction.strip(), public)
