"""A user's rule file, joined to the shipped relations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from factran.solvers.datalog.check import Names, check, declare, make_rule
from factran.solvers.datalog.components import instantiate
from factran.solvers.datalog.delimited import Dialect, Row, Warn, read_rows
from factran.solvers.datalog.evaluator import Evaluator, reached
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.parser import Feature, parse_program
from factran.solvers.datalog.program import Relation, Table, is_own, own_key
from factran.solvers.datalog.source import Source, read_source
from factran.solvers.datalog.syntax import (
    Component,
    Declaration,
    Definition,
    Directive,
    Instance,
    TypeDeclaration,
)
from factran.store.database import Database

OpenDatabase = Callable[[], Database]
"""Called only if the rules turn out to read a shipped relation."""


@dataclass(frozen=True)
class RuleFile:
    source: Source
    definitions: list[Definition]
    features: list[Feature]
    names: Names
    taken: frozenset[str]
    """The names of its top-level relations, types, components and instances."""
    facts: Path
    """The folder of the user's `.facts` files."""
    borrowed: frozenset[str]
    """Shipped relations that the file declares as its inputs, as it would for plain Soufflé."""
    warn: Warn

    def directives(self, action: str) -> list[Directive]:
        return [d for d in self.definitions if isinstance(d, Directive) and d.action == action]

    def relation(self, directive: Directive) -> Relation:
        return self.names.relations[directive.relation]

    def read(self, relation: Relation) -> list[Row]:
        """The rows in the files that the relation's `.input` directives name."""
        return [
            row
            for each in self.directives("input")
            if each.relation == relation.name
            and is_plain(each)
            and each.relation not in self.borrowed
            for row in read_rows(
                _input_path(each, self.facts), relation, Dialect.of(each), self.warn
            )
        ]


@dataclass(frozen=True)
class Outcome:
    tables: dict[str, Table]
    """The rows of each `.output` relation, by name."""
    sizes: dict[str, int]
    """The size of each `.printsize` relation."""


def is_plain(directive: Directive) -> bool:
    """Whether it reads or writes delimited text, which we do ourselves under both engines."""
    media = ("file",) if directive.action == "input" else ("file", "stdout", "stdoutprintsize")
    return (
        directive.parameters.get("IO", "file") in media and "compress" not in directive.parameters
    )


def _input_path(directive: Directive, facts: Path) -> Path:
    folder = Path(directive.parameters.get("fact-dir", facts))
    return folder / directive.parameters.get("filename", f"{directive.relation}.facts")


def read_rule_file(
    path: Path, library: Library, facts: Path = Path(), warn: Warn = lambda _: None
) -> RuleFile:
    source = read_source([path], search=[library.directory])
    items, features = parse_program(source)
    definitions = [
        replace(each, action="printsize")
        if isinstance(each, Directive) and each.parameters.get("IO") == "stdoutprintsize"
        else each
        for each in instantiate(items)
    ]
    names = declare(definitions, library.names, own_key)
    borrowed = set()
    for each in definitions:
        if not isinstance(each, Directive):
            continue
        if not is_plain(each):
            medium = "compressed files" if "compress" in each.parameters else None
            features.append(Feature(each.at, medium or f"`IO={each.parameters['IO']}`"))
        elif each.action == "input" and _means_ours(each, names, library, facts):
            borrowed.add(each.relation)
    taken = frozenset(
        item.signature.name if isinstance(item, Component) else item.name
        for item in items
        if isinstance(item, Declaration | TypeDeclaration | Component | Instance)
    )
    return RuleFile(source, definitions, features, names, taken, facts, frozenset(borrowed), warn)


def _means_ours(directive: Directive, names: Names, library: Library, facts: Path) -> bool:
    shipped = library.public.get(directive.relation)
    path = _input_path(directive, facts)
    if not shipped or "filename" in directive.parameters or path.exists():
        return False
    if shipped.kinds != names.relations[directive.relation].kinds:
        raise directive.at.error(
            f"there is no file `{path}`, and the shipped `{shipped.name}` has other columns",
            f"Remove your declaration to use {shipped.signature}, or name a folder with --facts.",
        )
    return True


def run_rule_file(file: RuleFile, library: Library, open_database: OpenDatabase) -> Outcome:
    """Evaluate the file on the embedded engine."""
    if file.features:
        raise file.features[0].at.needs_souffle(file.features[0].description)
    copies = []
    for name in sorted(file.borrowed):
        columns = "".join(
            chr(ord("a") + index) for index in range(len(library.public[name].fields))
        )
        copies.append(
            make_rule(file.names.relations[name], columns, (library.public[name], columns))
        )
    program = check(file.definitions, file.names, copies)
    listed = {file.relation(each).key: each.relation for each in file.directives("output")}
    counted = {file.relation(each).key: each.relation for each in file.directives("printsize")}
    stands_alone = all(map(is_own, reached(program, [*listed, *counted])))
    evaluator = Evaluator(library, None if stands_alone else open_database())
    tables, sizes = evaluator.run(program, listed, counted, file.read)
    return Outcome(
        {name: tables[key] for key, name in listed.items()},
        {name: sizes[key] for key, name in counted.items()},
    )
