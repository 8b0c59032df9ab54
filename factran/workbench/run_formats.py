"""Printing and writing what `run` found."""

import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

from factran.solvers.datalog.delimited import Dialect, format_rows, needs_quotes, write_lines
from factran.solvers.datalog.evaluator import Timing
from factran.solvers.datalog.program import Table
from factran.solvers.datalog.rule_file import Outcome, RuleFile, is_plain
from factran.store.wording import counted
from factran.tables import print_json_object, print_rows, styled

if TYPE_CHECKING:
    from factran.solvers.asp.answers import Answers


def write_outputs(rules: RuleFile, outcome: Outcome, out: Path) -> dict[str, Table]:
    """Write the outputs that go to files, and return those that ask for `IO=stdout`."""
    printed = {}
    for directive in filter(is_plain, rules.directives("output")):
        table, dialect = outcome.tables[directive.relation], Dialect.of(directive)
        if directive.parameters.get("IO") == "stdout":
            printed[table.name] = table
            continue
        path = out / directive.parameters.get("filename", f"{table.name}.csv")
        write_lines(path, format_rows(table.columns, table.rows, dialect))
        if not dialect.quoted and needs_quotes(table.rows, dialect.delimiter):
            print(
                f"{directive.at}: warning: a symbol in {path} holds the delimiter or a line break. "
                f"To have it quoted, write `.output {table.name}(rfc4180=true)`.",
                file=sys.stderr,
            )
    return printed


def print_outputs(tables: Mapping[str, Table], sizes: Mapping[str, int], form: str) -> None:
    if form == "json" and len(tables) > 1:
        print_json_object({name: (table.columns, table.rows) for name, table in tables.items()})
    else:
        _print_tables(tables, form, names_them=len(tables) > 1)
    if form == "json" and sizes and not tables:
        print(json.dumps(sizes))
        return
    # Sizes must not spoil the CSV or JSON that a script is reading.
    stream = sys.stderr if tables and form != "table" else sys.stdout
    for name, size in sizes.items():
        print(f"{name}\t{size}", file=stream)


def _print_tables(tables: Mapping[str, Table], form: str, *, names_them: bool) -> None:
    for index, table in enumerate(tables.values()):
        if index:
            print()
        if form == "csv" and names_them:
            print(f"# {table.name}")
        print_rows(table.columns, table.rows, form, table.name)


def print_profile(profile: Sequence[Timing]) -> None:
    """On standard error, slowest first. The relations of one recursion share their time."""
    rows = [
        (name, each.origin, size, f"{each.seconds:7.3f}", each.relations[0] if index else "")
        for each in sorted(profile, key=lambda each: -each.seconds)
        for index, (name, size) in enumerate(zip(each.relations, each.rows, strict=True))
    ]
    sys.stdout.flush()
    with redirect_stdout(sys.stderr):
        title = f"Profile: {sum(each.seconds for each in profile):.3f} s, summed"
        print_rows(("relation", "origin", "rows", "seconds", "together with"), rows, "table", title)


def print_answers(answers: "Answers", form: str, out: Path | None = None) -> None:
    if form == "json" and not out:
        print(json.dumps(_record(answers), ensure_ascii=False))
        return
    for number, model in enumerate(answers.models, 1):
        heading = f"Answer {number}" + f", cost {' '.join(map(str, model.cost))}" * bool(model.cost)
        if out:
            _write_tables(model.tables, out / str(number) if answers.models[1:] else out)
            continue
        if form == "table" or answers.models[1:]:
            print(styled(heading) if form == "table" else f"## {heading}")
        _print_tables(model.tables, form, names_them=len(model.tables) > 1)
        if form == "table":
            print()
    print(_summary(answers), file=sys.stderr if form == "csv" and not out else sys.stdout)


def _write_tables(tables: Mapping[str, Table], folder: Path) -> None:
    for table in tables.values():
        dialect, path = Dialect(quoted=needs_quotes(table.rows)), folder / f"{table.name}.csv"
        write_lines(path, format_rows(table.columns, table.rows, dialect))
        if dialect.quoted:
            print(f"note: {path} is quoted, since it holds a tab or a line break.", file=sys.stderr)


def _record(answers: "Answers") -> dict[str, object]:
    models = [
        {
            "cost": model.cost,
            "atoms": {
                name: [dict(zip(table.columns, row, strict=True)) for row in table.rows]
                for name, table in model.tables.items()
            },
        }
        for model in answers.models
    ]
    return {"result": answers.result, "timed_out": answers.timed_out, "models": models}


def _summary(answers: "Answers") -> str:
    count = counted(len(answers.models), "answer")
    if answers.result == "unsatisfiable":
        return "unsatisfiable: no answer meets all the rules and constraints"
    if answers.result == "unknown":
        return "unknown: the time limit came before any answer"
    if answers.result == "satisfiable" and answers.models[0].cost:
        return "satisfiable: the best answer within the time limit, which may not be optimal"
    return f"{answers.result}: {count}" + " before the time limit" * answers.timed_out
