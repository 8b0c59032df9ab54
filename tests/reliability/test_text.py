"""Whatever a file's name or a literal holds stays text, in each language that it is put into."""

import csv
import io
import json
import re
import shutil
from urllib.parse import unquote

import pytest

from factran.checking.sarif import _message
from factran.tables import print_rows
from tests.conftest import Tree

NAMES = sorted(
    f"{name}.f90"
    for name in (
        "=1+1",
        "-o",
        "@at",
        "q\"uo'te; `touch ran` $(touch ran)",
        "ta\tb",
        "new\nline",
        "<script>&amp;é%20#?",
        "back\\slash{0}[a]*",
    )
)
LITERAL = '=1\t"); </td>\\'
ROUTINE = "subroutine s{}(a)\nreal a(9), u\ndo i = 1, 9\na(i) = u\nend do\nprint *, '{}'\nend\n"
FILES = 'source_file(f, _, _, _), f != "main.f90"'


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    tree = Tree(tmp_path_factory.mktemp("text") / 'it\'s "a" $(touch ran) [x]*')
    tree.write({name: ROUTINE.format(index, LITERAL) for index, name in enumerate(NAMES)})
    calls = "".join(f"call s{index}(a)\n" for index in range(len(NAMES)))
    tree.write({"main.f90": f"real a(9)\n{calls}end\n"}).analyze()
    yield tree
    tree.close()
    assert not list(tree.folder.parent.rglob("ran"))


def output(tree, *arguments):
    done = tree.command(*arguments)
    assert done.returncode == (arguments[0] == "check"), done.stderr
    return done.stdout


def column(tree, *arguments):
    rows = json.loads(output(tree, *arguments, "--format", "json"))
    return [value for row in rows for value in row.values()]


def test_sql(tree):
    literals = 'expression(_, _, "literal", text), contains("td", text)'

    assert column(tree, "query", FILES) == NAMES
    assert column(tree, "query", literals) == [LITERAL]


@pytest.mark.skipif(not shutil.which("souffle"), reason="there is no souffle on PATH")
def test_souffle(tree):
    texts = sorted([*NAMES, LITERAL])
    rows = "".join('"' + text.replace('"', '""') + '"\n' for text in texts)
    tree.write({"t.facts": rows, "t.dl": ".decl t(x: symbol) .input t(rfc4180=true) .output t"})

    assert column(tree, "run", "t.dl", "--engine", "souffle") == texts


def test_answer_sets(tree):
    tree.write({"f.lp": 'f(F) :- source_file(F, _, _, _), F != "main.f90".\n#show f/1.\n'})

    printed = output(tree, "run", "f.lp", "--format", "json")

    assert all(json.dumps(name, ensure_ascii=False) in printed for name in NAMES)


def test_csv_and_dot(tree):
    cells = list(csv.reader(io.StringIO(output(tree, "query", FILES, "--format", "csv"))))
    graph = output(tree, "query", f"{FILES}, procedure(p, _, f, _)", "--format", "dot")

    assert cells[1:] == [["'" * (name[0] in "=-@") + name] for name in NAMES]
    edges = graph.splitlines()[3:-1]
    assert [bool(re.fullmatch(r'  "(\\.|[^"\\])*" -> "s\d";', edge)) for edge in edges] == [
        True
    ] * 8


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        *((text, f"'{text}") for text in ("=a", " =a", "\t=a", "@a", "+a", "-n + 1", "-1+1")),
        *((text, text) for text in ("-1", "-1.5d-3", "+.5", "+", "-", "a=b", "'a'")),
        (-7, "-7"),
    ],
)
def test_only_what_a_spreadsheet_would_run_is_marked(capsys, value, cell):
    print_rows(["v"], [[value]], "csv")

    assert capsys.readouterr().out == f"v\n{cell}\n"


def test_sarif(tree):
    [run] = json.loads(output(tree, "check", "--select=uninitialized", "--format=sarif"))["runs"]
    places = [each["locations"][0]["physicalLocation"] for each in run["results"]]

    assert sorted(unquote(each["artifactLocation"]["uri"]) for each in places) == NAMES
    assert _message("{0} a[1] [b](2)") == {"text": r"{{0}} a[1] \[b\](2)"}


def test_the_compiler_gets_names_as_names(tree, tmp_path):
    copy = tmp_path / "o ut'; touch ran"
    shutil.copytree(tree.folder, copy, ignore=shutil.ignore_patterns(".factran"))

    assert output(tree, "verify", copy).startswith("Same: 8 lines")


def test_graphviz_draws_control_characters_spelled_out(capsys):
    print_rows(["a", "b"], [["ta\tb", "new\nline\\N"]], "dot")

    assert capsys.readouterr().out.splitlines()[3] == r'  "ta\\tb" -> "new\nline\\N";'


def test_no_name_drives_the_terminal(make_tree):
    name = "a\x1b[2J\u202e.f90"
    tree = make_tree().write({name: "print *, '\x1b[2J\u202e'\nend\n"})
    tree.analyze()
    tree.write({name: ""})
    asked = [
        ("query", "statement_text(_, text), source_file(file, _, _, _)"),
        ("why", 'statement_text(_, t), contains("print", t)'),
        ("why", f'gmod("{name}", _)'),
        ("verify", ".", "--build", "true", "--run", "true", "--runs", "1"),
    ]

    for done in (tree.command(*arguments) for arguments in asked):
        assert "[2J" in (done.stdout + done.stderr).upper()
        assert set(done.stdout + done.stderr).isdisjoint("\x1b\u202e")


def test_the_shell_saves_what_it_loaded_from_any_folder(tree, monkeypatch):
    tree.write({"own.dl": ".decl own(x: number) own(7)."})
    entries = b":load own.dl\n:save saved.dl\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(entries)))
    output(tree, "shell")

    assert column(tree, "query", "own(x)", "--rules", "saved.dl") == [7]
