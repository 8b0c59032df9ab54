"""An updated database equals a fresh one, and only what changed is read again."""

import os
import random
import shutil
from pathlib import Path

import pytest

from factran.extract import workers
from factran.extract.source.records import ReadOptions
from factran.solvers.datalog.fact_schema import fact_schema
from factran.store.database import Database, quote_name

LAYERS = {
    "base.f90": "module base\nreal :: x\ncontains\nsubroutine set\nx = 1\nend subroutine\nend\n",
    "middle.f90": "module middle\nuse base\nend\n",
    "top.f90": "subroutine top\nuse middle\nx = 2\nend\n",
    "apart.f": "      subroutine apart\n      include 'c.inc'\n      y = 1\n      end\n",
    "inc/c.inc": "      common /c/ y\n",
}


def work(tree, files):
    report = tree.write(files).analyze(options=ReadOptions(include_folders=("inc",)))
    return report.read, report.relinked


def test_only_what_changed_is_read_again(tree):
    base = LAYERS["base.f90"]

    assert work(tree, LAYERS) == (4, 0)
    assert work(tree, LAYERS) == (0, 0)
    assert work(tree, {"base.f90": base.replace("x = 1", "x = 3")}) == (1, 0)
    assert work(tree, {"base.f90": base.replace("real", "integer")}) == (1, 2)
    assert work(tree, {"inc/c.inc": "      common /d/ y\n"}) == (1, 0)
    # A new file that hides the include.
    assert work(tree, {"c.inc": "      common /e/ y\n"}) == (1, 0)
    assert tree.query('gmod("apart", v)') == [("/e/y",)]


def test_an_edit_that_keeps_the_size_and_the_time_is_seen(tree):
    path = tree.write({"s.f90": "subroutine s(a, b)\na = 1\nend\n"}).folder / "s.f90"
    tree.analyze()
    assert tree.query("gmod(_, v)") == [("s::a",)]
    before = path.stat()
    path.write_text("subroutine s(a, b)\nb = 1\nend\n")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    tree.analyze()

    assert tree.query("gmod(_, v)") == [("s::b",)]


# Each is drawn from a few names, so that files clash, hide and need one another.
def module(pick):
    number = pick([1, 2, 3])
    return f"""\
module m{number}
{pick(["", *(f"use m{lower}" for lower in range(1, number))])}
{pick(["", "use iso_c_binding", "use absent", "implicit integer (v)"])}
{pick(["", "", "private", "include 'c.inc'", "real :: = broken"])}
integer, parameter :: n{number} = {pick([4, 8])}
{pick(["real", "integer", "real, target"])} :: {pick(["v", "w", "f"])}{number}{pick(["", "(3)"])}
type t{number}
  real{pick(["", ", pointer"])} :: part
contains
  procedure, nopass :: run => p{number}
end type
interface g
  module procedure p{number}
end interface
interface
  module subroutine late{number}(a)
  end subroutine
end interface
contains
subroutine p{number}({pick(["a, b", "b, a"])})
{pick(["", "integer a", "value a", "external b", "dimension a(n1)"])}
{pick(["a = 1", "call b(a)", "a = b(1)", "call e1(a, b)", "v1 = a", "entry other(b)", "a = ="])}
{pick(["end subroutine"] * 9 + [""])}
end module
"""


def submodule(pick):
    number = pick([1, 2])
    return f"""\
submodule (m{number}) body
contains
module procedure late{number}
{pick(["a", "v1", "w2"])} = 1
end procedure
end
"""


def routine(pick):
    return f"""\
{pick(["subroutine e1(a, b)", "subroutine e2(a, b)", "subroutine sleep(a)", "program e1"])}
{pick(["", "use m1", "use m2", "use m3", "use m2, only: v1 => w2", "use omp_lib"])}
{pick(["", "include 'c.inc'", '#include "c.inc"', "common /c/ z(2)", "type(t1) o"])}
real(n1) k
{pick(["call e1(a, b)", "call e2(b, v1)", "call lib(a, b)", "call sleep(a)", "call o%run(a, b)"])}
{pick(["call g(a, b)", "call p1(b=k, a=w1)", "call p2(e1, e2)", "a = f1(2)", "call late1(b)"])}
#ifdef FLAG
{pick(["v1", "v2", "w3", "x", "b"])} = 1
#endif
{pick(["", "", "include 'piece.f90'"])}
end
"""


def source(pick):
    makers = [module] * 4 + [routine] * 4 + [submodule]
    others = ["module omp_lib\nreal a\nend\n", "include 'f1.F90'\n", "\0"]
    if not pick(range(8)):
        return pick(others)
    return "\n" * pick([0, 1, 2]) + "".join(pick(makers)(pick) for _ in range(pick([1, 1, 2])))


def change(tree, settings, generator):
    pick = generator.choice
    present = sorted(path for path in tree.folder.glob("[ab]/*") if path.is_file())
    name = f"{pick('ab')}/f{pick('1234')}.F90"
    action = pick(["write"] * 3 + ["line"] * 3 + ["delete", "rename", "include", "flags", "models"])
    if action == "write" or not present:
        tree.write({name: source(pick)})
    elif action == "line":
        lines = (path := pick(present)).read_text().split("\n")
        other = pick([module, routine])(pick).split("\n")
        at = pick(range(min(len(lines), len(other))))
        path.write_text("\n".join([*lines[:at], other[at], *lines[at + 1 :]]))
    elif action == "delete":
        pick(present).unlink()
    elif action == "rename":
        pick(present).replace(tree.folder / name)
    elif action == "include":
        common = f"common /c/ {pick(['x', 'x, y', 'y(2), x'])}\n"
        tree.write({f"{pick(['a', 'b', 'inc'])}/{pick(['c.inc', 'piece.f90'])}": common})
    elif action == "flags":
        settings["options"] = ReadOptions(
            include_folders=pick([(), ("inc",), ("b", "inc")]),
            defines=pick([(), ("FLAG",), ("FLAG", "v1=w1")]),
            real_kind=pick([4, 8]),
        )
    else:
        tree.write({"lib.models": pick(["lib(out a, b)", "lib(a, inout b) io", "e2(a, b)"])})
        settings["models"] = pick([(), [Path("lib.models")]])


STORED_TABLES = ("stored.file", "stored.source", "stored.input")


def stored(tree):
    with Database(tree.database) as database:
        return database.fingerprints, {
            name: database.connection.execute(f"FROM facts.{name} ORDER BY ALL").fetchall()
            for name in (*map(quote_name, fact_schema()), *STORED_TABLES)
        }


def random_tree(tree, generator):
    tree.write({f"{'ab'[i % 2]}/f{i // 2 + 1}.F90": source(generator.choice) for i in range(8)})
    return tree.write({"kept.f90": "subroutine kept\nend\n"})


SEEDS = range(int(os.environ.get("FACTRAN_SEEDS", 2)))


@pytest.mark.parametrize("seed", SEEDS)
def test_after_random_changes_the_database_equals_a_fresh_one(make_tree, seed):
    generator, settings = random.Random(seed), {}
    updated, fresh = random_tree(make_tree(), generator), make_tree()
    fresh.folder = updated.folder
    updated.analyze()

    for _ in range(5):
        for _ in range(generator.choice([1, 2, 3])):
            change(updated, settings, generator)
        shutil.rmtree(fresh.database, ignore_errors=True)
        report, expected = updated.analyze(**settings), fresh.analyze(**settings)

        assert [each for each in report.diagnostics if "Factran failed" in each.message] == []
        assert report.diagnostics == expected.diagnostics
        assert (report.files, report.statements) == (expected.files, expected.statements)
        assert stored(updated) == stored(fresh)


DERIVED = ("calls(p, q)", "gmod(p, v)", "alias(p, a, b)", "guse(p, v)", "constant(p, v, n)")


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_after_random_changes_the_cache_gives_what_a_fresh_database_does(make_tree, seed):
    generator, settings = random.Random(seed), {}
    updated, fresh = random_tree(make_tree(), generator), make_tree()
    fresh.folder = updated.folder
    updated.analyze()
    answers = [list(map(updated.query, DERIVED))]

    for _ in range(2):
        for _ in range(3):
            change(updated, settings, generator)
        fresh.close()
        shutil.rmtree(fresh.database, ignore_errors=True)
        for each in (updated, fresh):
            each.analyze(**settings)
        answers.append(list(map(updated.query, DERIVED)))

        assert answers[-1] == list(map(fresh.query, DERIVED))
    assert answers[0] != answers[-1]


@pytest.mark.parametrize("seed", SEEDS)
def test_two_processes_give_what_one_does(make_tree, monkeypatch, seed):
    monkeypatch.setattr(workers, "_BATCH_BYTES", 1)
    one, two = (random_tree(make_tree(), random.Random(seed)) for _ in range(2))

    assert one.command("analyze", ".", "-j", "1").returncode == 0
    assert two.command("analyze", ".", "-j", "2").returncode == 0
    assert one.facts()["statement"]
    assert stored(one) == stored(two)
