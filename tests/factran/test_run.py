import json
import signal
import subprocess
import sys
import time

import pytest

from tests.solvers.support import AWKWARD, both_engines, factran, make_database, needs_souffle

AGES = ".decl age(name: symbol, years: number)\n.input age{}\n.output age\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, *options, encoding="utf-8"):
        (tmp_path / "rules.dl").write_text(text, encoding=encoding, newline="")
        return factran("run", "rules.dl", *options)

    return run


def test_json_is_a_list_for_one_output_and_an_object_for_several(run):
    text = '.decl a(n: number) a(2). a(1). .decl b(s: symbol) b("x"). .output a '
    assert json.loads(run(text, "--format", "json").out) == [{"n": 1}, {"n": 2}]
    assert json.loads(run(text + ".output b", "--format", "json").out) == {
        "a": [{"n": 1}, {"n": 2}],
        "b": [{"s": "x"}],
    }


@both_engines
def test_tables_have_titles_and_sizes_follow(run, engine):
    text = ".decl a(n: number) a(1). .decl ok() ok(). .output a, ok .printsize a"
    assert run(text, "--engine", engine).out == "a\nn\n-\n1\n(1 row)\n\nok: true\na\t1\n"


def test_sizes_keep_out_of_data_for_scripts(run):
    text = ".decl a(n: number) a(1). .printsize a "
    assert json.loads(run(text, "--format", "json").out) == {"a": 1}
    result = run(text + ".output a", "--format", "csv")
    assert (result.out, result.err) == ("n\n1\n", "a\t1\n")


def test_a_file_without_outputs_gets_a_hint(run):
    result = run(".decl a(n: number)")
    assert (result.status, result.out) == (0, "")
    assert "Add `.output NAME`" in result.err


OUTPUTS = """
.decl row(s: symbol, n: number, f: float) row("a b", -1, 0.1).
.decl named(s: symbol, n: number, f: float) named(s, n, f) :- row(s, n, f).
.decl quoted(s: symbol, n: number) quoted("x,y", 2).
.decl yes, no() yes().
.decl shown(n: number) shown(5).
.output row, yes, no
.output named(filename="other.txt", delimiter="|", headers=true)
.output quoted(rfc4180=true)
.output shown(IO=stdout)
"""
FILES = {
    "row.csv": "a b\t-1\t0.100000001\n",
    "other.txt": "s|n|f\na b|-1|0.100000001\n",
    "quoted.csv": '"x,y",2\n',
    "yes.csv": "()\n",
    "no.csv": "",
}


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@both_engines
def test_out_writes_files(run, tmp_path, engine):
    assert run(OUTPUTS, "--out", "new/out", "--format", "csv", "--engine", engine).out == "n\n5\n"
    assert contents(tmp_path / "new/out") == FILES


@needs_souffle
def test_those_files_are_what_souffle_writes(tmp_path):
    (tmp_path / "rules.dl").write_text(OUTPUTS)
    (tmp_path / "out").mkdir()
    subprocess.run(["souffle", "-D", "out", "rules.dl"], cwd=tmp_path, check=True)
    assert contents(tmp_path / "out") == FILES


@both_engines
def test_symbols_survive_quoted_files(run, tmp_path, engine):
    make_database(tmp_path / ".factran")
    text = '.decl t(text: symbol) t(text) :- says("main", text). '
    options = ("--engine", engine, "--format", "json")
    assert "rfc4180=true" in run(text + ".output t", "--out", ".", *options).err
    assert run(text + ".output t(rfc4180=true)", "--out", ".", *options).err == ""
    back = run('.decl t(text: symbol) .input t(filename="t.csv", rfc4180=true) .output t', *options)
    assert json.loads(back.out) == [{"text": text} for text in AWKWARD]


@both_engines
@pytest.mark.parametrize(
    ("parameters", "text", "encoding"),
    [
        ("", "zoë\t7\nal\t-3\nal\t-3\n", "utf-8"),
        ("", "zoë\t7\r\nal\t-3\r\n\r\n", "utf-8-sig"),
        ("", "zoë\t7\r\nal\t-3", "utf-16"),
        ("", "zoë\t7\ral\t-3\r", "latin-1"),
        ('(delimiter=";", headers=true)', "name;years\nzoë;7\nal;-3\n", "utf-8"),
        ("(rfc4180=true)", '"zoë",7\r\nal,"-3"\r\n', "utf-8"),
        ('(columns="2:0")', "7\tx\tzoë\n-3\ty\tal\n", "utf-8"),
    ],
)
def test_own_facts_need_no_database(run, tmp_path, engine, parameters, text, encoding):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/age.facts").write_text(text, encoding=encoding, newline="")
    rules = AGES.format(parameters).replace("\n", "\r\n")
    result = run(rules, "--facts", "in", "--format", "csv", "--engine", engine, encoding=encoding)
    assert result.out == "name,years\nal,-3\nzoë,7\n"


def test_floats_and_brackets_are_read_as_souffle_reads_them(run, tmp_path):
    rules = '.decl size(of: symbol, bytes: float) .input size(delimiter=",") .output size'
    (tmp_path / "size.facts").write_text("a[1,2],Infinity\n[,3.40282347e+38\n")
    assert run(rules, "--format", "csv").out == 'of,bytes\n[,3.4028235e+38\n"a[1,2]",inf\n'
    (tmp_path / "size.facts").write_text("a,1e39\n")
    assert "`1e39` is not a value of type float" in run(rules).err


@pytest.mark.parametrize(
    ("parameters", "text", "message"),
    [
        ("", "al\t3\nbo 4\n", "age.facts:2: error: this row has 1 column,"),
        ("", "al\t3\nbo\t4.5\n", "age.facts:2: error: `4.5` is not a value of type number"),
        ("", "al\t2147483648\n", "is not a value of type number"),
        ("", "name\tyears\n", "`headers=true`"),
        ("(rfc4180=true)", 'al,3\n"bo,4\n', "age.facts:2: error: this row's quotes do not pair up"),
        ('(filename="other")', "", "other: error: cannot read the rows of `age`"),
    ],
)
def test_a_bad_row_gets_its_place(run, tmp_path, parameters, text, message):
    (tmp_path / "age.facts").write_text(text)
    result = run(AGES.format(parameters))
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize(
    ("parameters", "data", "message"),
    [
        ("", b"al\t3\nzo\xeb\t7\n", "age.facts:2: warning: this file is not UTF-8"),
        ("", b"al\t3\tmore\n\t\nbo\t4\tmore\n", "age.facts:1: warning: columns past those of"),
        ("(headers=true)", b"years\tname\nal\t3\n", 'Give `.input` `columns="1:0"`'),
    ],
)
def test_a_doubtful_file_gets_one_warning(run, tmp_path, parameters, data, message):
    (tmp_path / "age.facts").write_bytes(data)
    result = run(AGES.format(parameters), "--format", "csv")
    assert result.out.startswith("name,years\nal,3\n")
    [warning] = result.err.splitlines()
    assert message in warning


def test_bad_usage(run, tmp_path):
    (tmp_path / "file").write_text("")
    results = {
        "are for .lp files": run("", "--models", "2"),
        "cannot read this rule file": factran("run", "missing.dl"),
        "there is no database here": run(".output calls"),
        "no such folder": run("", "--facts", "missing"),
        "cannot write here": run(".decl a() .output a", "--out", "file"),
    }
    for message, result in results.items():
        assert result.status == 2
        assert message in result.err


def test_ctrl_c_ends_a_rule_that_never_would(tmp_path):
    (tmp_path / "rules.dl").write_text(
        ".decl n(x: number) n(0). n(x + 1) :- n(x), x >= 0. .output n"
    )
    script = (
        "from factran import cli; from factran.solvers.datalog import sql_strata as module;"
        "plan = module.statements;"
        "module.statements = lambda *a: (plan(*a), print('planned', flush=True))[0]; cli.main()"
    )
    command = [sys.executable, "-c", script, "run", tmp_path / "rules.dl"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"planned\n"
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=60)[1].strip(), process.returncode) == (b"", 130)
        finally:
            process.kill()


def test_why_goes_through_a_shipped_relation_that_is_declared_as_an_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make_database(tmp_path / ".factran")
    (tmp_path / "own.dl").write_text(".decl calls(a: symbol, b: symbol) .input calls")
    result = factran("why", 'calls("main", "solve")', "--rules", "own.dl")
    assert (result.status, result.err) == (0, "")
    assert result.out.count('calls("main", "solve")') == 2
