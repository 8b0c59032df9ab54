"""STRUCTURE and RECORD are derived types, and the fields of a UNION are not told apart."""

import subprocess
from pathlib import Path

import pytest

from factran.codegen import catalog
from factran.codegen.edits import apply_edits
from factran.codegen.source import stored_sources
from factran.extract.syntax.dec_records import Fields
from factran.extract.syntax.parse import parse_statement
from factran.store.database import Database
from tests.conftest import Tree

PROGRAM = Path(__file__).parent / "programs/records.f"


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    tree = Tree(tmp_path_factory.mktemp("records")).copy(PROGRAM)
    assert tree.analyze().diagnostics == []
    yield tree
    tree.close()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a.b.c(1).d = a . b", "a%b%c(1)%d = a % b"),
        (
            "if (a.b.eq.1.e5.and..not.a.z.l t.2.) x = 'a.b'",
            "if (a%b.eq.1.e5.and..not.a%z.l t.2.) x = 'a.b'",
        ),
        ("x = u .cross. a.b", "x = u .cross. a%b"),
        ("call s(3ha.b)", "call s(3ha.b)"),
    ],
)
def test_a_dot_before_a_field(text, expected):
    fields = Fields()
    fields.note("record /t/ b, c", parse_statement("record /t/ b, c", True, "type"), in_type=True)

    assert fields.standard(text, in_type=False) == expected


def test_fields_are_components(tree):
    assert tree.query('gmod("move", v)') == [("move::p",)]
    assert tree.query('variable_type("main::p", t, _, _)') == [("main::point",)]
    assert tree.query('access(_, _, "main::grid", path, "write", _, _)') == [
        ("%at%x",),
        ("%corner%y",),
    ]


def test_a_write_to_one_map_changes_the_others(tree):
    assert tree.query('constant("show", v, n)') == [("show::low", "3")]
    assert tree.query("parallel_loop(l), loop(l, _, _, line)")[0][1:] == (27,)
    assert len(tree.query("parallel_loop(l)")) == 1


def printed(tree):
    command = ["gfortran", "-w", "-fdec-structure", "-fopenmp", PROGRAM.name]
    subprocess.run(command, cwd=tree.folder, check=True)
    return subprocess.run("./a.out", cwd=tree.folder, check=True, capture_output=True).stdout


@pytest.mark.parametrize(
    ("name", "options"),
    [("parallelize", {"min_work": 0}), ("inline", {"everywhere": True}), ("intents", {})],
)
def test_a_transformed_program_prints_the_same(tree, make_tree, name, options):
    with Database(tree.database) as database:
        sources = stored_sources(database)

    outcome = catalog.transformation(name)(tree.evaluator, sources, (), **options)

    assert printed(make_tree().write(apply_edits(sources, outcome.edits))) == printed(tree)
