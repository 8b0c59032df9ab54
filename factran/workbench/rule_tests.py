"""Tests of rules: Fortran, perhaps a rule file, and the rows that are expected."""

import argparse
import os
import shlex
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, chdir
from dataclasses import dataclass, replace
from difflib import unified_diff
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NoReturn

from factran.api.reading import read_options
from factran.extract.analyze import Request, analyze
from factran.progress import TerminalProgress
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.fact_schema import fact_schema
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.query import answer_query, read_query
from factran.solvers.datalog.rule_file import RuleFile, read_rule_file
from factran.store.database import Database
from factran.store.errors import Diagnostic, FactranError, Location, SourceError
from factran.store.text import decode, read_text
from factran.workbench.expectations import OPTIONS, Section, lines_of, parse, row_line
from factran.workbench.rule_test_files import RuleTest


@dataclass(frozen=True)
class Result:
    test: RuleTest
    expected: list[str] | None
    actual: list[str]
    """The lines that the file would need for the test to pass."""
    diagnostics: Sequence[Diagnostic]

    @property
    def passed(self) -> bool:
        return self.expected == self.actual

    def diff(self) -> Iterator[str]:
        name = str(self.test.expected)
        return unified_diff(self.expected or [], self.actual, name, "actual", lineterm="")

    def accept(self) -> None:
        """Replace the file in one step, and keep its line ends."""
        path = self.test.expected.resolve()
        partial = path.with_name(f".{path.name}.{os.getpid()}")
        try:
            ending = "\r\n" if path.exists() and "\r\n" in decode(path.read_bytes()).text else "\n"
            partial.write_bytes("".join(line + ending for line in self.actual).encode())
            partial.replace(path)
        except OSError as error:
            partial.unlink(missing_ok=True)
            cause = f"cannot write this file: {error.strerror}"
            raise FactranError(cause, "Check its folder.", Location(str(path))) from error


def run_test(test: RuleTest, database: Path | None = None) -> Result:
    """The facts go to a temporary database, unless a folder for one is given."""
    text = read_text(test.expected, "file") if test.expected.exists() else None
    sections, library = parse(text or ""), load_library()
    diagnostics: list[Diagnostic] = []
    rules = None
    if test.rules:
        rules = read_rule_file(test.rules, library, test.expected.parent, diagnostics.append)
    with ExitStack() as stack:
        facts = None
        if test.sources:
            folder = (database or Path(stack.enter_context(TemporaryDirectory()))).absolute()
            with chdir(test.root):
                request = _request(test, sections)
                report = analyze(request, folder, fact_schema(), TerminalProgress(None))
            diagnostics += (_from_here(each, test.root) for each in report.diagnostics)
            facts = stack.enter_context(Database(folder))
        evaluator = Evaluator(library, facts)
        stack.enter_context(evaluator.using_rules(rules))
        actual = list(_answered(test, sections, evaluator, rules))
    return Result(test, None if text is None else lines_of(sections), lines_of(actual), diagnostics)


def _from_here(diagnostic: Diagnostic, root: Path) -> Diagnostic:
    location = replace(diagnostic.location, file=str(root / diagnostic.location.file))
    return replace(diagnostic, location=location)


def _answered(
    test: RuleTest, sections: list[Section], evaluator: Evaluator, rules: RuleFile | None
) -> Iterator[Section]:
    line = 0

    def rows(query: str) -> list[str]:
        try:
            table = answer_query(read_query(query, evaluator.library, rules), evaluator)
        except FactranError as error:
            if not error.location or error.location.file == "query":
                error.location = replace(
                    error.location or Location(""), file=str(test.expected), line=line
                )
            raise
        return [row_line(row) for row in table.rows]

    first, *queries = sections
    outputs = _output_queries(rules) if rules else {}
    sole = outputs.get(test.expected.stem) or (len(outputs) == 1 and next(iter(outputs.values())))
    if first.rows and sole:
        first = first.with_rows(rows(sole))
    elif first.rows or not (queries or outputs):
        cause = "these rows follow no query" if first.rows else "this test asks for nothing"
        remedy = "Write a line `?- QUERY`, or give the rule file an `.output`."
        raise FactranError(cause, remedy, Location(str(test.expected)))
    elif not queries:
        found = [Section(query, [*rows(query), ""]) for query in outputs.values()]
        found[-1].lines.pop()
        # An empty file expects no rows.
        is_met = test.expected.exists() and not any(each.rows for each in found)
        yield from [first] if is_met else [first, *found]
        return
    yield first
    line = len(sections[0].lines)
    for section in queries:
        line += 1
        yield section.with_rows(rows(section.query))
        line += len(section.lines)


def _output_queries(rules: RuleFile) -> dict[str, str]:
    return {
        each.relation: f"{each.relation}({', '.join(f.name for f in rules.relation(each).fields)})"
        for each in rules.directives("output")
    }


class _Options(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def _request(test: RuleTest, sections: Sequence[Section]) -> Request:
    parser = _Options(add_help=False)
    for flag in ("-I", "-D", "--exclude", "--models"):
        parser.add_argument(flag, action="append", default=[])
    parser.add_argument("--form", choices=["fixed", "free"])
    parser.add_argument("--line-length", type=int)
    words = " ".join(
        each.removeprefix(OPTIONS) for each in lines_of(sections) if each.startswith(OPTIONS)
    )
    try:
        given = parser.parse_args(shlex.split(words))
        options = read_options(given.I, given.D, given.form, given.line_length)
    except (ValueError, SourceError) as error:
        cause = error.cause if isinstance(error, SourceError) else error
        remedy = "It takes -I, -D, --exclude, --models, --form and --line-length."
        raise FactranError(
            f"`{OPTIONS.strip()}`: {cause}", remedy, Location(str(test.expected))
        ) from None
    return Request(test.sources, options, given.exclude, models=[*map(Path, given.models)])
