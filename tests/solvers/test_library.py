"""How users' rules meet the shipped ones, and how the library is read."""

import shutil
import subprocess

import pytest

from factran import rules
from factran.solvers.datalog import parser, private_cache
from factran.solvers.datalog.fact_schema import fact_schema
from factran.solvers.datalog.library import load_library
from factran.store.database import Column
from factran.store.errors import RuleError
from tests.solvers.support import LIBRARY, both_engines, evaluate, make_database, needs_souffle


@pytest.fixture
def folder(tmp_path):
    make_database(tmp_path / "db")
    return tmp_path


def test_only_documented_relations_are_public():
    assert list(load_library(LIBRARY).public) == [
        *("procedure", "calls", "literal"),
        *("reaches", "has_recursion", "leaves.member", "says"),
    ]


def test_the_fact_schema_is_the_inputs_of_the_schema_folder():
    schema = fact_schema(LIBRARY)
    assert list(schema) == ["procedure", "calls", "literal"]
    assert schema["procedure"][1:] == (Column("file", "symbol"), Column("line", "number"))


def test_the_library_is_parsed_once_until_it_changes(tmp_path, monkeypatch):
    directory = shutil.copytree(LIBRARY, tmp_path / "library")
    first = load_library(directory)
    with monkeypatch.context() as patch:
        patch.setattr(parser, "parse_program", None)
        assert load_library(directory) == first
    (directory / "more.dl").write_text("/// More.\n.decl more()\n")
    assert "more" in load_library(directory).public


def test_a_damaged_or_unusable_private_cache_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert private_cache.remember("key", lambda: "first") == "first"
    assert private_cache.remember("key", lambda: "second") == "first"
    [entry] = (tmp_path / "factran").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"first", b"wrong"))
    assert private_cache.remember("key", lambda: "third") == "third"
    entry.parent.chmod(0o777)
    assert private_cache.remember("key", lambda: "fourth") == "fourth"


@needs_souffle
@pytest.mark.parametrize("directory", [LIBRARY, rules.DIRECTORY], ids=["toy", "shipped"])
def test_souffle_accepts_the_files_unchanged(tmp_path, directory):
    program = tmp_path / "all.dl"
    program.write_text("".join(f'.include "{file}"\n' for file in directory.rglob("*.dl")))
    command = ["souffle", "--show=transformed-ram", program]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@both_engines
def test_shipped_relations_and_types_need_no_declaration(folder, engine):
    text = """
    .decl deep(proc: Procedure, file: File)
    deep(p, f) :- reaches("main", p), leaves.member(p), procedure(p, f, _), !has_recursion().
    .output deep, reaches
    """
    assert evaluate(folder, text, engine) == {
        "deep": [("dgemm", "BLAS/DGEMM.F")],
        "reaches": [("main", "dgemm"), ("main", "solve"), ("solve", "dgemm")],
    }


@both_engines
def test_own_declarations_shadow_ours_and_leave_our_analyses_alone(folder, engine):
    text = """
    .type Procedure <: number
    .decl step, calls(n: Procedure)
    step(1). calls(n) :- step(n).
    .decl File() .comp Text {}
    .decl from_main(p: symbol)
    from_main(p) :- reaches("main", p).
    .output calls, from_main
    """
    expected = {"calls": [(1,)], "from_main": [("dgemm",), ("solve",)]}
    assert evaluate(folder, text, engine) == expected


@both_engines
def test_an_input_with_a_shipped_name_is_ours_unless_it_has_a_file(folder, engine):
    text = '.decl calls(a: symbol, b: symbol) .input calls calls("x", "y"). .output calls'
    ours = [("main", "solve"), ("solve", "dgemm"), ("x", "y")]
    assert evaluate(folder, text, engine) == {"calls": ours}
    (folder / "calls.facts").write_text("a\tb\n")
    assert evaluate(folder, text, engine) == {"calls": [("a", "b"), ("x", "y")]}


def test_an_input_with_a_shipped_name_and_other_columns_is_a_mistake(folder):
    with pytest.raises(RuleError, match="the shipped `calls` has other columns"):
        evaluate(folder, ".decl calls(a: symbol) .input calls .output calls")


@needs_souffle
def test_features_that_only_souffle_has_meet_shipped_relations(folder):
    (folder / "given.facts").write_text("[x, y]\n", encoding="utf-16")
    text = """
    .type Edge = [from: Procedure, to: Procedure]
    .decl given, edge(e: Edge) .input given
    edge([a, b]) :- calls(a, b) ; given([a, b]).
    .decl last(line: number)
    last(line) :- procedure(_, _, line).
    last(a) <= last(b) :- a < b.
    .output edge, last
    """
    assert evaluate(folder, text, "souffle") == {
        "edge": [("[main, solve]",), ("[solve, dgemm]",), ("[x, y]",)],
        "last": [(20,)],
    }
