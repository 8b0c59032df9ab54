import subprocess

import clingo
import duckdb
import pytest

from tests.solvers.support import AWKWARD, FACTS, factran, make_database, needs_souffle


@pytest.fixture
def export(tmp_path):
    db = make_database(tmp_path / "db")
    return lambda *options: factran("export", tmp_path / "out", "--db", db, *options)


def test_facts_are_sorted_tab_separated_text(export, tmp_path):
    export("--relation", "reaches", "--relation", "Procedure")
    files = {path.name: path.read_text() for path in (tmp_path / "out").iterdir()}
    assert files.keys() == {"reaches.facts", "procedure.facts", "schema.dl"}
    assert files["reaches.facts"] == "main\tdgemm\nmain\tsolve\nsolve\tdgemm\n"
    assert files["procedure.facts"].startswith("dgemm\tBLAS/DGEMM.F\t7\n")


def test_plain_facts_are_not_quoted_or_escaped(tmp_path):
    plain = [text for text in ["", *AWKWARD] if not set(text) & set("\t\r\n")]
    db = make_database(tmp_path / "db", literal=[("p", text) for text in plain])
    factran("export", tmp_path, "--db", db, "--relation", "literal")
    expected = "".join(f"p\t{text}\n" for text in plain)
    assert (tmp_path / "literal.facts").read_text(encoding="utf-8") == expected


@needs_souffle
def test_facts_load_in_souffle(export, tmp_path):
    assert "quoted in literal, says" in export().err
    lengths = sorted({len(text.encode()) for text in AWKWARD})
    (tmp_path / "rules.dl").write_text(
        '.include "out/schema.dl"\n.decl length(n: number)\n.output length, leaves_member\n'
        '.printsize says\nlength(strlen(text)) :- says("main", text).\n'
    )
    command = ["souffle", "-F", "out", "rules.dl"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert result.stdout == f"says\t{len(AWKWARD) + 1}\n"
    assert list(map(int, (tmp_path / "length.csv").read_text().split())) == lengths
    assert (tmp_path / "leaves_member.csv").read_text() == "dgemm\n"


def test_lp_loads_in_clingo(export, tmp_path):
    export("--format", "lp")
    control = clingo.Control()
    for path in (tmp_path / "out").iterdir():
        control.load(str(path))
    control.ground()

    def rows(name, arity):
        return sorted(
            tuple(a.string if a.type == clingo.SymbolType.String else a.number for a in arguments)
            for atom in control.symbolic_atoms.by_signature(name, arity)
            for arguments in [atom.symbol.arguments]
        )

    assert rows("literal", 2) == sorted(FACTS["literal"])
    assert rows("procedure", 3) == sorted(FACTS["procedure"])
    assert rows("leaves_member", 1) == [("dgemm",)]


def test_columns_that_differ_only_in_case_stay_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make_database(tmp_path / ".factran")
    (tmp_path / "own.dl").write_text(".decl pair(x: number, X: number) pair(1, 2).")
    (tmp_path / "a.lp").write_text("seen(A, B) :- pair(A, B). #show seen/2.")
    assert factran("run", "a.lp", "--rules", "own.dl", "--out", "out").status == 0
    assert (tmp_path / "out/seen.csv").read_text() == "1\t2\n"


def test_parquet_has_the_declared_columns(export, tmp_path):
    export("--format", "parquet")
    table = duckdb.read_parquet(str(tmp_path / "out/literal.parquet"))
    assert (table.columns, table.fetchall()) == (["proc", "text"], sorted(FACTS["literal"]))


def test_bad_usage(export, tmp_path):
    assert "Did you mean `calls`?" in export("--relation", "call").err
    (tmp_path / "out").write_text("")
    result = export()
    assert result.status == 2
    assert "cannot write here" in result.err
