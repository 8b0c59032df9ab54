"""Each comparison holds several edits that have nothing to do with each other."""

import json
import shutil

import pytest

from tests.conftest import Tree

TEXT = [("text", None)]

FIXED = """\
      SUBROUTINE LEGACY(N)
      N = N +
     &  1
      PRINT 10
   10 FORMAT(3HA B)
      END
"""

BEFORE = {
    "settings.f90": """\
module settings
  integer, parameter :: base = 4, width = 2 * base, depth = 3, wp = 4
  real :: field(depth)
  type cell
    real :: mass
  end type
contains
  subroutine helper(x)
    x = 1
  end subroutine
end module
subroutine uses_width(n)
  use settings
  n = width
end
subroutine uses_field(x)
  use settings
  x = field(1)
end
subroutine uses_kind()
  use settings
  print *, 1.0_wp
end
subroutine uses_cell(c)
  use settings
  type(cell) c
  print *, c
end
subroutine uses_helper()
  use settings
  call helper(y)
end
subroutine outer()
  real :: seen, unseen
contains
  subroutine sees()
    seen = 1
  end subroutine
  subroutine ignores()
    unseen = 1
  end subroutine
end
""",
    "macro.F90": "#define LIMIT 3\nsubroutine expands(n)\n  n = LIMIT\nend\n",
    "size.inc": "integer, parameter :: extent = 3\n",
    "text.f90": """\
subroutine includes(n)
  include 'size.inc'
  n = extent
end
subroutine empty()
end
subroutine greets()
  print *, 'a b'
end
subroutine threads(v)
  real v(9)
  do i = 1, 9
    v(i) = 0
  end do
end
""",
    "legacy.f": FIXED,
    "effects.f90": """\
subroutine reads_after()
  common /shared/ first, second
  call worker()
  print *, second
end
subroutine passes_through()
  common /shared/ first, second
  call worker()
  print *, first
end
subroutine worker()
  common /shared/ first, second
  continue
end
subroutine stores_before()
  t = 1
  call observer(t)
end
subroutine observer(x)
  print *, 'nothing'
end
subroutine relies_on_kill()
  call setter(t, 1)
  print *, t
end
subroutine setter(x, n)
  x = n
end
subroutine gains()
  t = 1
  call tamed(t)
  print *, t
end
subroutine tamed(x)
  if (x > 0) x = x + 1
end
""",
    "main.f90": """\
program main
  read *, p, q
  call pairs(p, q)
  call relay(3)
  call steady(5)
end
subroutine pairs(a, b)
  a = a + b
end
subroutine relay(n)
  call scaled(n)
end
subroutine scaled(n)
  print *, n
end
subroutine steady(n)
  print *, n
end
""",
}


def edited(*edits):
    files = dict(BEFORE)
    for name, old, new in edits:
        assert files[name].count(old) == 1
        files[name] = files[name].replace(old, new)
    return files


@pytest.fixture(scope="module")
def old_database(tmp_path_factory):
    """Shared, so that its relations are evaluated once."""
    tree = Tree(tmp_path_factory.mktemp("old"))
    tree.write(BEFORE).analyze()
    return tree.database


def compare(tree, old_database, files):
    tree.write(files).analyze()
    result = tree.command("stale", "--since", old_database, "--format", "json")
    assert (result.returncode, result.stderr) == (0, "")
    return json.loads(result.stdout)


def in_short(found):
    return {
        each["procedure"]: [(reason["code"], reason["subject"]) for reason in each["reasons"]]
        for each in found
    }


def test_layout_and_order_are_no_change(tree, old_database):
    files = {name: f"\n! A remark.\n{text}" for name, text in BEFORE.items()}
    files["legacy.f90"] = "subroutine legacy(n)\nn=n+1\nprint 10\n10 format(3HA B)\nend\n"
    files["z_moved.f90"] = files.pop("effects.f90").replace("call ", "CALL &\n  ")
    del files["legacy.f"]

    assert compare(tree, old_database, files) == []
    assert tree.command("stale", "--since", old_database).stdout == "No procedure is stale.\n"


def test_changed_text_and_declarations(tree, old_database):
    files = edited(
        ("settings.f90", "base = 4", "extra = 1, base = 5"),
        ("settings.f90", "wp = 4", "wp = 8"),
        ("settings.f90", "real :: mass", "real :: mass, heat"),
        ("settings.f90", "    x = 1\n", "    optional x\n    x = 1\n"),
        ("settings.f90", "real :: seen, unseen", "real :: unseen\n  integer :: seen"),
        ("macro.F90", "LIMIT 3", "LIMIT 4"),
        ("size.inc", "3", "4"),
        ("text.f90", "'a b'", "'ab'"),
        ("text.f90", "  do i", "!$omp parallel do\n  do i"),
        ("legacy.f", "3HA B", "3HAB "),
        ("effects.f90", "x = x + 1", "x = x + 2"),
    )
    # This cuts the block anew, and gives its pieces other names.
    files["a.f90"] = "subroutine fresh()\n  character c*2, d*6\n  common /shared/ c, d\nend\n"

    assert in_short(compare(tree, old_database, files)) == {
        "fresh": [("new", None)],
        **dict.fromkeys(["tamed", "legacy", "expands", "includes", "greets", "threads"], TEXT),
        "settings::helper": TEXT,
        "outer": TEXT,
        "outer::sees": [("declaration", "outer::seen")],
        "uses_width": [("declaration", "settings::base"), ("declaration", "settings::width")],
        "uses_kind": [("meaning", None)],
        "uses_cell": [("declaration", "settings::cell")],
        "uses_helper": [("declaration", "settings::helper")],
    }


def test_only_unsafe_changes_to_variables_that_matter(tree, old_database):
    files = edited(
        ("effects.f90", "  continue", "  second = 1"),
        ("effects.f90", "'nothing'", "x"),
        ("effects.f90", "  x = n", "  if (n > 0) x = n"),
        ("effects.f90", "x = x + 1", "continue"),
        ("main.f90", "pairs(p, q)", "pairs(p, p)"),
        ("main.f90", "relay(3)", "relay(4)"),
    )

    found = compare(tree, old_database, files)

    assert in_short(found) == {
        **dict.fromkeys(["worker", "observer", "setter", "tamed", "main"], TEXT),
        "reads_after": [("mod", "/shared/second")],
        "stores_before": [("ref", "stores_before::t")],
        "relies_on_kill": [("kill", "relies_on_kill::t")],
        "pairs": [("alias", "pairs::a")],
        "scaled": [("constant", "scaled::n")],
    }
    message = "the call of `worker` may now modify `/shared/second`"
    reason = {"code": "mod", "subject": "/shared/second", "file": "effects.f90", "line": 3}
    assert found[0] == {
        "procedure": "reads_after",
        "file": "effects.f90",
        "line": 1,
        "reasons": [reason | {"message": message}],
    }
    table = tree.command("stale", "--since", old_database).stdout.splitlines()
    assert table[0] == "10 procedures are stale"
    assert table[3].split(maxsplit=3) == ["reads_after", "effects.f90:3", "mod", message]
    assert table[-2].endswith("`scaled::n` is no longer always 3 on entry")


def test_a_missing_or_damaged_database_is_named(tree, old_database):
    shutil.copytree(old_database, tree.folder / "new")
    tree.write({"broken/facts.duckdb": b"not a database" * 999})

    missing = tree.command("stale", "--since", "nowhere", "--db", "new")
    damaged = tree.command("stale", "--since", "broken", "--db", "new")
    no_new = tree.command("stale", "--since", "new")

    assert [each.returncode for each in (missing, damaged, no_new)] == [2, 2, 2]
    assert missing.stderr.startswith("nowhere: error: there is no old database here")
    assert damaged.stderr.startswith("broken: error: this database is damaged")
    assert "Analyze the old sources again with `--db broken`" in damaged.stderr
    assert no_new.stderr.startswith(".factran: error: there is no database here")
