"""`factran run`."""

import json
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from factran.commands.options import (
    DEFAULT_DATABASE,
    DatabaseOption,
    Engine,
    EngineOption,
    Format,
    FormatOption,
)
from factran.store.errors import FactranError, Location

if TYPE_CHECKING:
    from factran.solvers.datalog.program import Table
    from factran.solvers.datalog.rule_file import Outcome, RuleFile


def run(
    file: Annotated[Path, typer.Argument(metavar="FILE.dl", help="Rules in Soufflé's language.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each output to DIR/NAME.csv, as Soufflé does."),
    ] = None,
    facts: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder of your own .input relations.")
    ] = Path(),
    form: FormatOption = Format.TABLE,
    engine: EngineOption = Engine.DUCKDB,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Run a rule file over the facts."""
    from factran.solvers.datalog.library import load_library
    from factran.solvers.datalog.rule_file import read_rule_file, run_rule_file
    from factran.store.database import Database

    if file.suffix.lower() == ".lp":
        raise FactranError(
            "`factran run` takes a `.dl` file, in Soufflé's language",
            "For clingo, write the relations with `factran export DIR --format lp`.",
            Location(str(file)),
        )
    if not facts.is_dir():
        raise FactranError("there is no such folder", "Check --facts.", Location(str(facts)))
    library = load_library()
    rules = read_rule_file(file, library, facts, _warn)
    with ExitStack() as stack:

        def open_database() -> Database:
            return stack.enter_context(Database(db))

        if engine is Engine.SOUFFLE:
            from factran.solvers.datalog.souffle import run_on_souffle

            outcome = run_on_souffle(rules, library, open_database, out or Path())
        else:
            outcome = run_rule_file(rules, library, open_database)
    if not rules.directives("output") and not outcome.sizes:
        _warn(f"{file}: warning: nothing is printed. Add `.output NAME` for each relation to see.")
    _print(_write(rules, outcome, out) if out else outcome.tables, outcome.sizes, form)


def _warn(message: object) -> None:
    print(message, file=sys.stderr)


def _write(rules: "RuleFile", outcome: "Outcome", out: Path) -> dict[str, "Table"]:
    """Write the outputs that go to files, and return those that ask for `IO=stdout`."""
    from factran.solvers.datalog.delimited import Dialect, format_rows, needs_quotes, write_lines
    from factran.solvers.datalog.rule_file import is_plain

    printed = {}
    for directive in filter(is_plain, rules.directives("output")):
        table, dialect = outcome.tables[directive.relation], Dialect.of(directive)
        if directive.parameters.get("IO") == "stdout":
            printed[table.name] = table
            continue
        path = out / directive.parameters.get("filename", f"{table.name}.csv")
        write_lines(path, format_rows(table.columns, table.rows, dialect))
        if not dialect.quoted and needs_quotes(table.rows, dialect.delimiter):
            _warn(
                f"{directive.at}: warning: a symbol in {path} holds the delimiter or a line break. "
                f"To have it quoted, write `.output {table.name}(rfc4180=true)`."
            )
    return printed


def _print(tables: dict[str, "Table"], sizes: dict[str, int], form: Format) -> None:
    from factran.tables import print_json_object, print_rows

    if form is Format.JSON and len(tables) > 1:
        print_json_object({name: (table.columns, table.rows) for name, table in tables.items()})
    else:
        for index, table in enumerate(tables.values()):
            if index:
                print()
            if form is Format.CSV and len(tables) > 1:
                print(f"# {table.name}")
            print_rows(table.columns, table.rows, form, table.name)
    if form is Format.JSON and sizes and not tables:
        print(json.dumps(sizes))
        return
    # Sizes must not spoil the CSV or JSON that a script is reading.
    stream = sys.stderr if tables and form is not Format.TABLE else sys.stdout
    for name, size in sizes.items():
        print(f"{name}\t{size}", file=stream)
