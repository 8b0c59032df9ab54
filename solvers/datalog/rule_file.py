"""A user's rule file, joined to the shipped relations."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from factran.solvers.catalog import FED_SOLVER_OF
from factran.solvers.datalog import templates
from factran.solvers.datalog.check import Names, check, declare, make_rule
from factran.solvers.datalog.components import instantiate
from factran.solvers.datalog.delimited import Dialect, Row, Warn, lines_of_rows, read_rows
from factran.solvers.datalog.evaluator import Evaluator, Rows, Timing
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.limits import Limits
from factran.solvers.datalog.parser import parse_program
from factran.solvers.datalog.program import Program, Relation, Table, is_own, own_key, reached
from factran.solvers.datalog.source import Code, Source, read_source
from factran.solvers.datalog.syntax import (
    Component,
    Declaration,
    Definition,
    Directive,
    Feature,
    Instance,
    Item,
    TypeDeclaration,
)
from factran.store.database import Database
from factran.store.errors import Location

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
    borrowed: Mapping[str, Relation]
    """Shipped relations that the file declares as its inputs, as it would for plain Soufflé."""
    warn: Warn
    given: Mapping[str, Rows]
    """The rows of `.input` relations that come from the caller, and not from a file."""

    @cached_property
    def program(self) -> Program:
        """The checked rules, for the embedded engine."""
        if self.features:
            raise self.features[0].at.needs_souffle(self.features[0].description)
        copies = []
        for name, shipped in self.borrowed.items():
            columns = "".join(chr(ord("a") + index) for index in range(len(shipped.fields)))
            copies.append(make_rule(self.names.relations[name], columns, (shipped, columns)))
        return self._with_solvers(check(self.definitions, self.names, copies))

    @property
    def solved(self) -> list[Relation]:
        """The members of shipped components that a solver works out from the user's relations."""
        inputs = (self.relation(d) for d in self.directives("input") if "solved" in d.parameters)
        return [each for each in inputs if each.name.rpartition(".")[2] in FED_SOLVER_OF]

    def _with_solvers(self, program: Program) -> Program:
        strata = dict(program.strata)
        program = replace(program, strata=strata)
        for relation in self.solved:
            instance, _, member = relation.key.rpartition(".")
            solver = FED_SOLVER_OF[member]
            fed = [f"{instance}.{name}" for name in solver.fed]
            circular = relation.key in reached(program, fed)
            if circular or strata[relation.key].rules:
                rules = (rule for key in (relation.key, *fed) for rule in strata[key].rules)
                raise next(rules, relation).at.error(
                    f"`{relation.name}` is solved, so it can neither have rules nor feed itself",
                    f"Give rules only for {', '.join(solver.fed)}, and define these without it.",
                )
            strata[relation.key] = replace(strata[relation.key], needs=(*fed, *solver.inputs))
        return program

    def directives(self, action: str) -> list[Directive]:
        return [d for d in self.definitions if isinstance(d, Directive) and d.action == action]

    def relation(self, directive: Directive) -> Relation:
        return self.names.relations[directive.relation]

    def read(self, relation: Relation) -> list[Row]:
        """The rows in the files that the relation's `.input` directives name."""
        if relation.name in self.given:
            return list(self.given[relation.name])
        return [
            row
            for path, dialect in self._files(relation)
            for row in read_rows(path, relation, dialect, self.warn)
        ]

    def origins(self, relation: Relation) -> dict[Row, Location]:
        """Where each of those rows stands in its file."""
        found: dict[Row, Location] = {}
        for path, dialect in self._files(relation):
            lines = lines_of_rows(path, relation, dialect)
            found = {row: Location(str(path), line) for row, line in lines.items()} | found
        return found

    def _files(self, relation: Relation) -> list[tuple[Path, Dialect]]:
        if relation.name in self.given or relation.name in self.borrowed:
            return []
        return [
            (_input_path(each, self.facts), Dialect.of(each))
            for each in self.directives("input")
            if each.relation == relation.name and is_plain(each)
        ]


@dataclass(frozen=True)
class Outcome:
    tables: dict[str, Table]
    """The rows of each `.output` relation, by name."""
    sizes: dict[str, int]
    """The size of each `.printsize` relation."""
    profile: list[Timing] = field(default_factory=list)
    """What the embedded engine did for them, in order."""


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
    return read_rules([path], library, facts, warn)


def read_rules(
    parts: Iterable[Path | Code],
    library: Library,
    facts: Path = Path(),
    warn: Warn = lambda _: None,
    given: Mapping[str, Rows] | None = None,
) -> RuleFile:
    """Files and texts as one program."""
    given = given or {}
    source = read_source(list(parts), search=[library.directory])
    items, features = parse_program(source)
    code, visible = _shipped_components(items, library)
    if code:
        items, features = parse_program(source := Source.of(source.code + code))
    definitions = [
        replace(each, action="printsize")
        if isinstance(each, Directive) and each.parameters.get("IO") == "stdoutprintsize"
        else each
        for each in instantiate(items, library.components)
    ]
    names = declare(definitions, visible, own_key)
    borrowed = {}
    for each in definitions:
        if not isinstance(each, Directive):
            continue
        if not is_plain(each):
            medium = "compressed files" if "compress" in each.parameters else None
            features.append(Feature(each.at, medium or f"`IO={each.parameters['IO']}`"))
        elif each.relation not in given and _means_ours(each, names, library, facts):
            borrowed[each.relation] = library.public[each.relation]
    taken = frozenset(
        item.signature.name if isinstance(item, Component) else item.name
        for item in items
        if isinstance(item, Declaration | TypeDeclaration | Component | Instance)
    )
    return RuleFile(source, definitions, features, names, taken, facts, borrowed, warn, given)


def _shipped_components(items: tuple[Item, ...], library: Library) -> tuple[Code, Names]:
    """The text of those that the file names and does not define, and all that it can then see."""
    own = {item.signature.name for item in items if isinstance(item, Component)}
    named = {name for each in templates.references(items) for name in (each.name, *each.parameters)}
    asked = (name for name in library.components if name in named - own)
    code, used = templates.needed(asked, library.templates)
    types, relations = dict(library.types), dict(library.public)
    for template in used:
        types |= {templates.PREFIX + name: library.types[name] for name in template.types}
        for name in template.relations:
            relations[templates.RELATION_PREFIX + name] = library.program.relations[name]
    return code, Names(types, relations)


def _means_ours(directive: Directive, names: Names, library: Library, facts: Path) -> bool:
    shipped = directive.action == "input" and library.public.get(directive.relation)
    path = _input_path(directive, facts)
    if not shipped or "filename" in directive.parameters or path.exists():
        return False
    if shipped.kinds != names.relations[directive.relation].kinds:
        raise directive.at.error(
            f"there is no file `{path}`, and the shipped `{shipped.name}` has other columns",
            f"Remove your declaration to use {shipped.signature}, or name a folder with --facts.",
        )
    return True


def run_rule_file(
    file: RuleFile, library: Library, open_database: OpenDatabase, limits: Limits | None = None
) -> Outcome:
    """Evaluate the file on an embedded engine of its own."""
    wanted = (*file.directives("output"), *file.directives("printsize"))
    stands_alone = all(map(is_own, reached(file.program, (file.relation(d).key for d in wanted))))
    return evaluate_rules(
        file, Evaluator(library, None if stands_alone else open_database(), limits)
    )


def evaluate_rules(file: RuleFile, evaluator: Evaluator) -> Outcome:
    listed = {file.relation(each).key: each.relation for each in file.directives("output")}
    counted = {file.relation(each).key: each.relation for each in file.directives("printsize")}
    earlier = len(evaluator.profile)
    tables, sizes = evaluator.run(file.program, listed, counted, file.read)
    return Outcome(
        {name: tables[key] for key, name in listed.items()},
        {name: sizes[key] for key, name in counted.items()},
        evaluator.profile[earlier:],
    )
