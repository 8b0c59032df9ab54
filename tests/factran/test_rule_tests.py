"""`factran test`."""

import pytest

from factran.workbench.rule_test_files import find_tests

SOURCE = "program main\n  call a\nend\nsubroutine a\n  call b\nend\nsubroutine b\nend\n"
RULES = ".decl leaf(p: Procedure)\nleaf(p) :- procedure(p, _, _, _), !calls(p, _).\n.output leaf\n"


def test_from_nothing_to_a_pass_and_a_failure(tree):
    tree.write({"t/p.f90": SOURCE, "t/leaf.dl": RULES})
    expected = tree.folder / "t/leaf.expected"

    assert (tree.command("test", "t").returncode, expected.exists()) == (1, False)
    assert tree.command("test", "t", "--accept").returncode == 0
    assert expected.read_text() == "?- leaf(p)\nb\n"
    assert tree.command("test", ".").stdout == "PASSED t/leaf.expected\n1 passed\n"

    tree.write({"t/p.f90": SOURCE.replace("call b", "")})
    failed = tree.command("test", "t/leaf.dl")

    assert failed.returncode == 1
    assert " ?- leaf(p)\n+a\n b\n" in failed.stdout
    assert sorted(path.name for path in tree.folder.rglob("*")) == [
        "leaf.dl",
        "leaf.expected",
        "p.f90",
        "t",
    ]


def test_accepting_keeps_comments_order_and_line_ends(tree):
    lines = [
        "# Why.",
        "?analyze -D X=a",
        "?- calls(p, _)",
        "main",
        "a",
        "",
        "# Next.",
        "?- leaf(p)",
    ]
    text = "".join(f"{line}\r\n" for line in lines)
    tree.write({"p.F90": SOURCE.replace("call a", "call X"), "p.dl": RULES})
    tree.write({"p.expected": f"{text}wrong\r\n".encode("utf-16")})

    tree.command("test", "p.expected", "--accept")

    assert (tree.folder / "p.expected").read_bytes() == f"{text}b\r\n".encode()


@pytest.mark.parametrize(("rows", "status"), [("b\n", 0), ("a\n", 1), ("", 1), ("b\nb\n", 1)])
def test_rows_with_no_query_are_those_of_the_output(tree, rows, status):
    tree.write({"p.f90": SOURCE, "query.dl": RULES, "leaf.expected": rows})

    assert tree.command("test", ".").returncode == status


def test_the_rows_may_be_in_a_file_with_no_name_before_its_suffix(tree):
    tree.write({"t/p.f90": SOURCE, "t/leaf.dl": RULES, "t/.expected": "b\n"})

    assert tree.command("test", "t").stdout == "PASSED t/.expected\n1 passed\n"


def test_any_text_survives_accepting(tree):
    texts = ["?- x", "# y", "a\\tb", "two\\nlines", "=1+1"]
    rules = ".decl t(s: symbol) .output t " + " ".join(f't("{text}").' for text in texts)
    tree.write({"t.dl": rules, "t.expected": ""})

    statuses = [tree.command("test", ".", *more).returncode for more in ([], ["--accept"], [])]

    assert statuses == [1, 0, 0]
    assert len((tree.folder / "t.expected").read_text().splitlines()) == 1 + len(texts)


def test_a_broken_test_is_reported_and_the_others_run(tree):
    tree.write({"a.expected": "?- calls(_, _)\ntrue\n?- cals(p, q)\n", "a.f90": SOURCE})
    tree.write({"b.expected": "# Nothing.\n", "b.f90": SOURCE, "c.expected": "?- calls(_, _)\n"})
    tree.write({"d.expected": "?- calls(_, _)\ntrue\n", "d/x.f90": SOURCE})

    done = tree.command("test", ".", "--accept")

    assert done.returncode == 2
    assert done.stdout.endswith("1 passed, 3 with errors\n")
    assert "a.expected:3:1: error: there is no relation `cals`" in done.stderr
    assert "b.expected: error: this test asks for nothing" in done.stderr
    assert "is read from Fortran, and there is none" in done.stderr
    assert "there is no test here" in tree.command("test", "d/x.f90").stderr


def test_which_files_make_a_test(tree):
    files = """one/a.f90 one/b.f one/lib/c.f90 one/a.expected one/q.dl
        two/a.f90 two/a.dl two/a.expected
        two/b/x.f90 two/b.expected two/c.dl two/d.f90 two/helper.dl"""
    tree.write({name: ".output x" * ("helper" not in name) for name in files.split()})

    found = [
        (each.expected.name, each.rules and each.rules.name, each.root.name, each.sources)
        for each in find_tests([tree.folder])
    ]

    assert found == [
        ("a.expected", "q.dl", "one", ("a.f90", "b.f", "lib")),
        ("a.expected", "a.dl", "two", ("a.f90",)),
        ("b.expected", None, "b", (".",)),
        ("c.expected", "c.dl", "two", ("d.f90",)),
    ]
