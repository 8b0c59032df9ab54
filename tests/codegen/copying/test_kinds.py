"""Kinds that are not known, and default kinds that differ from file to file."""

import json

from factran.codegen.catalog import transformation
from factran.codegen.edits import apply_edits
from factran.codegen.source import stored_sources
from factran.store.database import Database
from tests.codegen.copying.judging import run, transformed

KINDS = "module kinds\n  integer, parameter :: long = 8\nend module\n"
UNKNOWN = """
module work
  use kinds, only: long
contains
  subroutine put(x, k)
    real :: x(*)
    integer(long) :: k
    do j = 1, 2
      if (k > 0) x(j*k) = k
    end do
  end subroutine
end module
use work
real :: a(6) = 0
integer(long) :: i
do i = 1, 3
  call put(a, i)
end do
call put(a, 2_long)
print *, a
end
"""
WIDE = """
real(4) :: h = 0.5, s = 0
do i = 1, 3
  call add(s, real(i, 4)*h)
end do
call third()
print *, s
contains
subroutine add(x, y)
  real(4) :: x, y
  x = x + y
end subroutine
end
"""
NARROW = "subroutine third()\n  print *, 1.0/3\nend\n"


def test_a_kind_from_a_missing_module_is_never_written(tree):
    tree.write({"a.f90": UNKNOWN})

    embedding, cloning = transformed(tree, "embed"), transformed(tree, "clone")

    assert embedding[1] == {}
    assert len(embedding[0].declined) == 1
    assert len(cloning[0].changed) == 1
    units = ["kinds.f90", "a.f90"]
    expected = run(tree.write({"kinds.f90": KINDS}), units)
    assert run(tree.write(cloning[1]), units) == expected


def test_each_file_keeps_its_default_kinds(tree):
    flags = {"wide.f90": ["-fdefault-real-8"], "narrow.f90": []}
    commands = [
        {"directory": str(tree.folder), "file": name, "arguments": ["gfortran", *own, name]}
        for name, own in flags.items()
    ]
    tree.write({"wide.f90": WIDE, "narrow.f90": NARROW, "commands.json": json.dumps(commands)})
    tree.analyze(compile_commands=tree.folder / "commands.json")
    with Database(tree.database) as database:
        sources = stored_sources(database)

    [refusal] = transformation("inline")(tree.evaluator, sources, callee="third").declined
    embedded = apply_edits(sources, transformation("embed")(tree.evaluator, sources).edits)

    assert "other default kinds" in refusal.text
    expected = run(tree, flags, "-fdefault-real-8")
    assert b"add_loop" in embedded["wide.f90"]
    assert run(tree.write(embedded), flags, "-fdefault-real-8") == expected
