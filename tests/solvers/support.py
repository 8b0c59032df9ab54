"""A toy library and database, and short ways to run rules and commands on them."""

import os
import shutil
import sys
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from unittest.mock import patch

import pytest

from factran import cli, rules
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.fact_schema import fact_schema
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.rule_file import read_rule_file, run_rule_file
from factran.solvers.datalog.souffle import run_on_souffle
from factran.store.contents import Contents
from factran.store.database import Database
from factran.store.errors import RuleError
from factran.store.spool import spool_rows
from factran.store.writer import updating
from factran.workbench.derivations import explain

LIBRARY = Path(__file__).with_name("library")
AWKWARD = sorted(
    [
        'say "hi"',
        '"',
        "it's",
        "tab\there",
        "two\nlines",
        "cr\r\nlf",
        "back\\slash\\",
        '\\"',
        "  blanks ",
        "größe 温度 🙂",
        "=1+1",
        "a,b;c",
        "[",
        "NULL",
    ]
)
FACTS = {
    "procedure": [
        ("main", "src/Main.f90", 1),
        ("solve", "src/Main.f90", 20),
        ("dgemm", "BLAS/DGEMM.F", 7),
    ],
    "calls": [("main", "solve"), ("solve", "dgemm")],
    "literal": [("solve", "Done"), ("solve", ""), *(("main", text) for text in AWKWARD)],
}

needs_souffle = pytest.mark.skipif(not shutil.which("souffle"), reason="no `souffle` on PATH")
both_engines = pytest.mark.parametrize(
    "engine", ["duckdb", pytest.param("souffle", marks=needs_souffle)]
)


def make_database(directory, **changed):
    with updating(directory) as update:
        spool_rows(update.spool, 1, FACTS | changed)
        update.commit(Contents(fact_schema(LIBRARY), [1], {}, {}, "null"), afresh=True)
    return directory


def only_sql():
    """Treat every stratum as those of a large program are treated."""
    return patch.object(Evaluator, "_run_in_python", return_value=False)


def evaluate(folder, text, engine="duckdb"):
    """The rows of each output of `text`, with `folder` for its files and `db` in it.

    The embedded engine must give them, or fail, alike with and without its path for few rows.
    """
    if engine == "souffle":
        return _outputs(folder, text, run_on_souffle)
    try:
        rows = _outputs(folder, text, run_rule_file)
    except RuleError as error:
        with only_sql(), pytest.raises(RuleError) as in_sql:
            _outputs(folder, text, run_rule_file)
        assert str(in_sql.value) == str(error)
        raise
    with only_sql():
        assert repr(_outputs(folder, text, _explaining)) == repr(rows)
    return rows


def _explaining(file, library, open_database):
    """`why` has its own way to run each rule, backwards, which must find the same rows."""
    outcome = run_rule_file(file, library, open_database)
    database = open_database() if (file.facts / "db").exists() else None
    evaluator = Evaluator(library, database)
    with evaluator.using_rules(file):
        for name, table in outcome.tables.items():
            atom = f"{name}({', '.join(f'v{n}' for n in range(len(table.columns)))})"
            assert explain(atom, evaluator, file).holds == bool(table.rows)
    return outcome


def _outputs(folder, text, run):
    path = folder / "rules.dl"
    path.write_text(text, encoding="utf-8")
    library = load_library(LIBRARY)
    file = read_rule_file(path, library, folder)
    with ExitStack() as stack:
        outcome = run(file, library, lambda: stack.enter_context(Database(folder / "db")))
    return {name: table.rows for name, table in outcome.tables.items()}


@dataclass(frozen=True)
class Result:
    status: int
    out: str
    err: str


def factran(*arguments):
    """Run the command in this process, with the toy library in place of the shipped one."""
    out, err = StringIO(), StringIO()
    with (
        patch.object(rules, "DIRECTORY", LIBRARY),
        patch.object(sys, "argv", ["factran", *map(os.fspath, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ending,
    ):
        cli.main()
    return Result(ending.value.code or 0, out.getvalue(), err.getvalue())
