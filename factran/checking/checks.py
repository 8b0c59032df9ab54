"""Finding the checks in rule files, choosing among them, and evaluating them.

A check is an instance of the component `Check` of `rules/checks/check.dl`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from factran.solvers.datalog.check import check as check_rules
from factran.solvers.datalog.evaluator import Evaluator, Rows
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.program import Program, Relation, Table
from factran.solvers.datalog.rule_file import read_rule_file
from factran.solvers.datalog.syntax import did_you_mean
from factran.store.errors import FactranError, Location, RuleError

_COLUMNS = {"summary": 1, "finding": 4, "related": 4, "chain": 3, "step": 4}


@dataclass(frozen=True)
class Check:
    name: str
    keys: Mapping[str, str]
    """The key of each relation of the contract."""
    is_advisory: bool
    file: Path | None = None
    """A user's rule file, which then has a `program` and may `read` inputs of its own."""
    program: Program | None = None
    read: Callable[[Relation], Rows] = lambda relation: ()


@dataclass(frozen=True)
class Result:
    check: Check
    tables: Mapping[str, Table]

    def rows(self, relation: str) -> list[tuple[str, ...]]:
        return [tuple(map(str, row)) for row in self.tables[self.check.keys[relation]].rows]

    @property
    def summary(self) -> str:
        return " ".join(text for (text,) in self.rows("summary")) or self.check.name


def find_checks(library: Library, paths: Iterable[Path]) -> dict[str, Check]:
    """The shipped checks, and those in the user's files and folders, by name."""
    found = {each.name: each for each in _instances(library.program)}
    files = {file.resolve(): (file, path) for path in paths for file in _rule_files(path)}
    fruitful = set()
    for file, path in files.values():
        for own in _own_checks(file, library):
            fruitful.add(path)
            if (first := found.setdefault(own.name, own)) is not own:
                raise RuleError(
                    f"there is already a check `{own.name}` in {first.file or 'Factran'}",
                    "Give its `.init` another name.",
                    Location(str(file)),
                )
    if barren := [path for _, path in files.values() if path not in fruitful]:
        raise RuleError(
            "there is no check here",
            'Write `.include "checks/check.dl"`, `.comp MyRule : Check { ... }` and '
            "`.init my_rule = MyRule`.",
            Location(str(barren[0])),
        )
    return dict(sorted(found.items()))


def _rule_files(path: Path) -> list[Path]:
    files = sorted(path.rglob("*.dl")) if path.is_dir() else [path]
    if not files:
        raise RuleError("this folder has no `.dl` file", "Check the path.", Location(str(path)))
    return files


def _own_checks(path: Path, library: Library) -> Iterator[Check]:
    file = read_rule_file(path, library, path.parent)
    if file.features:
        feature = file.features[0]
        raise feature.at.error(
            f"a check cannot use {feature.description}", "Checks run on the embedded engine."
        )
    for directive in file.directives("input"):
        if directive.relation in file.borrowed:
            raise directive.at.error(
                f"`{directive.relation}` is a shipped relation",
                "Remove its `.decl` and `.input`: a check sees it without them.",
            )
    program = check_rules(file.definitions, file.names)
    for each in _instances(program):
        yield replace(each, file=path, program=program, read=file.read)


def _instances(program: Program) -> Iterator[Check]:
    by_name = {relation.name: relation for relation in program.relations.values()}
    for instance in (name.removesuffix(".finding") for name in by_name if ".finding" in name):
        parts = {part: by_name.get(f"{instance}.{part}") for part in _COLUMNS}
        keys = {
            part: relation.key
            for part, relation in parts.items()
            if relation and len(relation.fields) == _COLUMNS[part]
        }
        if keys.keys() == _COLUMNS.keys():
            yield Check(rule_name(instance), keys, f"{instance}.advisory" in by_name)


def rule_name(written: str) -> str:
    return written.strip().lower().replace("_", "-")


def choose(
    available: Mapping[str, Check], select: Sequence[str], ignore: Sequence[str]
) -> list[Check]:
    """An option may list several names with commas."""

    def named(options: Sequence[str]) -> set[str]:
        names = [rule_name(name) for option in options for name in option.split(",")]
        for name in names:
            if name not in available:
                remedy = did_you_mean(name, available, f"The checks are {', '.join(available)}.")
                raise FactranError(f"there is no check `{name}`", remedy)
        return set(names)

    wanted = (named(select) or available.keys()) - named(ignore)
    if not wanted:
        raise FactranError("ignoring these leaves no check to run", "Ignore fewer, or select more.")
    return [each for name, each in available.items() if name in wanted]


def failing(checks: Iterable[Check], select: Sequence[str]) -> set[str]:
    """The checks whose findings make the exit status 1. Advice does only if it was asked for."""
    return {each.name for each in checks if select or not each.is_advisory}


def evaluate(checks: Sequence[Check], evaluator: Evaluator) -> list[Result]:
    """The checks of one file are evaluated together, and so are the shipped ones."""
    results: dict[str, Result] = {}
    for file in dict.fromkeys(each.file for each in checks):
        group = [each for each in checks if each.file == file]
        keys = [key for each in group for key in each.keys.values()]
        tables, _ = evaluator.run(group[0].program or Program({}, {}), keys, read=group[0].read)
        results |= {each.name: Result(each, tables) for each in group}
    return [results[each.name] for each in checks]
