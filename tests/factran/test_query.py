import csv
import io
import json
import subprocess
import sys

import pytest

from tests.solvers.support import AWKWARD, LIBRARY, both_engines, factran, make_database


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return make_database(tmp_path_factory.mktemp("query") / "db")


def answer(db, body, *options):
    result = factran("query", body, "--db", db, "--format", "json", *options)
    assert (result.status, result.err) == (0, "")
    return json.loads(result.out)


def test_a_table_aligns_text_left_and_numbers_right(db):
    assert factran("query", "procedure(p, _, line).", "--db", db).out.splitlines() == [
        "p      line",
        "-----  ----",
        "dgemm     7",
        "main      1",
        "solve    20",
        "(3 rows)",
    ]


def test_a_table_shows_whole_values_each_on_one_line(db):
    long = "x" * 500
    out = factran("query", f'a = "温度\\n\\t" ; a = "{long}"', "--db", db).out
    assert out.splitlines()[2:] == [long, "温度\\n\\t", "(2 rows)"]


@both_engines
def test_columns_are_the_outer_variables_as_they_first_appear(db, engine):
    body = "n = count : { reaches(p, q) }, (procedure(p, _, line) ; line = 0, calls(p, _)), n > 1"
    rows = answer(db, body, "--engine", engine)
    assert [list(row.items()) for row in rows] == [
        [("n", 2), ("p", "main"), ("line", 0)],
        [("n", 2), ("p", "main"), ("line", 1)],
    ]


@both_engines
def test_a_body_without_variables_says_whether_it_holds(db, engine):
    options = ("--db", db, "--engine", engine)
    assert factran("query", 'reaches("main", _).', *options).out == "true\n"
    assert factran("query", "has_recursion()", *options).out == "false\n"
    assert answer(db, 'leaves.member("dgemm")', "--engine", engine) == [{}]


@both_engines
def test_names_ignore_case_and_other_text_does_not(db, engine):
    def found(body):
        return [row["p"] for row in answer(db, body, "--engine", engine)]

    assert found('CALLS(p, "DGEMM")') == ["solve"]
    assert found('calls(p, q), q = "DGemm"') == ["solve"]
    assert found('procedure(p, _, _), contains("GEM", p)') == ["dgemm"]
    assert found('procedure(p, "BLAS/DGEMM.F", _)') == ["dgemm"]
    assert found('literal(p, t), t = "Done"') == ["solve"]
    assert found('literal(p, "DONE")') == []


@both_engines
def test_symbols_stay_intact(db, engine):
    body = 'says("main", text)'
    assert answer(db, body, "--engine", engine) == [{"text": text} for text in AWKWARD]
    out = factran("query", body, "--db", db, "--format", "csv", "--engine", engine).out
    cells = (["'" * text.startswith("=") + text] for text in AWKWARD)
    assert list(csv.reader(io.StringIO(out, newline=""))) == [["text"], *cells]


def test_every_symbol_can_be_asked_for(db):
    for text in AWKWARD:
        assert answer(db, f"says(p, {json.dumps(text, ensure_ascii=False)})") == [{"p": "main"}]


def test_json_has_no_infinity(db):
    assert answer(db, "x = 1.0 / 0.0, y = 0.1") == [{"x": "inf", "y": 0.1}]


def test_sql_sees_derived_relations_and_evaluates_only_those(tmp_path):
    db = make_database(tmp_path / "db")
    sql = """SELECT source, count(*) AS n, 1.5 AS n FROM Reaches
             WHERE target IN (FROM leaves.member) GROUP BY ALL ORDER BY 1 DESC"""
    assert answer(db, sql, "--sql") == [
        {"source": "solve", "n": 1, "n_1": 1.5},
        {"source": "main", "n": 1, "n_1": 1.5},
    ]
    kept = {path.name.partition("-")[0] for path in (db / "cache").rglob("*-*.*")}
    assert kept - {"step"} == {"reaches", "leaves.member"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["calls(a)"], "query:1:1: error: `calls` has 2 columns, not 1\n    calls(a)\n    ^\n"),
        ([""], "the query is empty"),
        (["x(a) :- calls(a, _)"], "with no head"),
        (["select * from calls"], "add --sql"),
        (['x = ord("a")'], "--engine souffle"),
        (["--sql", "DELETE FROM calls"], "cannot change the database"),
        (["--sql", "SELECT 1; DROP VIEW facts.calls"], "one SELECT"),
        (["--sql", "FROM reachs"], "Did you mean `reaches`?"),
        (["--sql", "SELECT checksum FROM calls"], 'column "checksum" not found'),
        (["--sql", "SELEC 1"], "syntax error"),
        (["--sql", "SELECT 1", "--engine", "souffle"], "does not run SQL"),
    ],
)
def test_a_mistake_is_one_message(db, arguments, message):
    result = factran("query", *arguments, "--db", db)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert "damaged" not in result.err


def test_no_database(tmp_path):
    result = factran("query", "calls(a, b)", "--db", tmp_path)
    assert result.status == 2
    assert "there is no database here" in result.err


def test_no_souffle(db, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = factran("query", "calls(a, b)", "--db", db, "--engine", "souffle")
    assert result.status == 2
    assert "there is no `souffle` on PATH" in result.err


def test_a_reader_that_stops_early_ends_the_command_quietly(db):
    script = (
        "import pathlib, factran.rules, factran.cli;"
        f"factran.rules.DIRECTORY = pathlib.Path({str(LIBRARY)!r}); factran.cli.main()"
    )
    command = [sys.executable, "-c", script, "query", "n = range(0, 100000)", "--db", db]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
