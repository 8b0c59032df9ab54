"""A run with nothing to do is told by its receipt, and no other run is taken for one."""

import json
import shutil

import pytest

from factran.extract import update
from factran.extract.source.records import ReadOptions
from factran.store.errors import SourceError

FILES = {
    "s.F90": "subroutine s(a, b)\n#ifdef B\nb = 1\n#endif\ncall lib(a)\ninclude 'c.inc'\nend\n",
    "lib.models": "lib(in x)\n",
}


@pytest.fixture
def updates(monkeypatch):
    """The runs that got as far as looking into the database."""
    runs, finish = [], update.Run.finish
    monkeypatch.setattr(update.Run, "finish", lambda *given: runs.append(1) or finish(*given))
    return runs


def analyzed(tree, **options):
    return tree.analyze(models=[tree.folder / "lib.models"], **options)


def test_a_second_run_reports_the_same_from_the_receipt(tree, updates):
    first, second = analyzed(tree.write(FILES)), analyzed(tree)

    assert len(updates) == 1
    assert (first.read, second.read) == (1, 0)
    assert (second.files, second.statements) == (first.files, first.statements)
    assert [each.code for each in second.diagnostics] == ["missing-include"]
    assert second.diagnostics == first.diagnostics


@pytest.mark.parametrize(
    ("files", "options", "modified"),
    [
        ({"c.inc": "a = 1\n"}, {}, ["s::a"]),
        ({"lib.models": "lib(out x)\n"}, {}, ["lib::x", "s::a"]),
        ({"t.f90": "subroutine t(c)\nc = 1\nend\n"}, {}, ["t::c"]),
        ({}, {"options": ReadOptions(defines=("B",))}, ["s::b"]),
    ],
    ids=["include", "model", "new file", "option"],
)
def test_any_change_voids_it(tree, files, options, modified):
    analyzed(tree.write({**FILES, "c.inc": ""}))
    assert tree.query("gmod(_, v)") == []

    analyzed(tree.write(files), **options)

    assert tree.query("gmod(_, v)") == [(name,) for name in modified]


def test_it_is_void_beside_other_facts(tree):
    analyzed(tree.write({**FILES, "c.inc": ""}))
    shutil.copytree(tree.database, older := tree.folder / ".older")
    analyzed(tree.write({"c.inc": "a = 1\n"}))
    for name in ("facts.duckdb", "facts.checksum"):
        shutil.copyfile(older / name, tree.database / name)

    assert analyzed(tree).read == 1
    assert tree.query("gmod(_, v)") == [("s::a",)]


def test_a_damaged_one_is_written_again(tree, updates):
    analyzed(tree.write(FILES))
    path = tree.database / "cache" / "receipt.json"
    good = path.read_text()
    miscounted = json.loads(good)
    miscounted["report"][0] = 7

    for text in (json.dumps(miscounted), good[:50], "[]", '{"report": 1}'):
        path.write_text(text)
        assert analyzed(tree).files == 1
        assert path.read_text() == good
    assert len(updates) == 5


def test_strict_still_refuses(tree):
    tree.write({"s.f90": "subroutine s\nx = = 1\nend\n"}).analyze()

    with pytest.raises(SourceError, match="without --strict"):
        tree.analyze(strict=True)


def test_a_run_with_nothing_to_do_loads_neither_duckdb_nor_the_extractor(tree):
    tree.write(FILES).command("analyze", ".", "--exclude", "a", "--exclude", "b")
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"

    with tree.start("analyze", ".", "--exclude", "a", "--exclude", "b", prelude=listing) as process:
        output, modules = process.communicate()

    assert output.startswith("1 file (0 changed)")
    assert "factran.extract.receipt" in modules.split()
    assert not {"duckdb", "pydantic", "factran.extract.extractor"} & {*modules.split()}


def test_an_edit_with_no_new_kind_of_statement_does_not_load_fparser(tree):
    text = "subroutine s(a, b)\nif (a > 0) call t({0})\n{0} = 1\nend\n"
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"

    def loads_fparser(source):
        with tree.write({"s.f90": source}).start("analyze", ".", prelude=listing) as process:
            return "fparser" in process.communicate()[1].split()

    assert loads_fparser(text.format("a"))
    assert not loads_fparser(text.format("b"))
    assert tree.query("gmod(_, v)") == [("s::b",)]
    assert loads_fparser("subroutine s(a, b)\nread *, a\nend\n")
    assert tree.query("gmod(_, v)") == [("s::a",)]
