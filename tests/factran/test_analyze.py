"""`factran analyze`: its summary and its options."""

import json
import os
import pty
import re

import pytest

PAIR = {
    "src/main.f90": "program main\n  call setup(n)\nend\n",
    "src/old/setup.f": "      subroutine setup(n)\n      n = 1\n      end\n",
}


def modified(tree):
    return [var for (var,) in tree.query("gmod(_, v)")]


def succeeds(tree, *arguments):
    result = tree.command("analyze", *arguments)
    assert result.returncode == 0, result.stderr
    return result


def test_the_summary_goes_to_standard_output(tree):
    result = succeeds(tree.write(PAIR), "src")

    assert result.stdout == "2 files, 2 procedures, 6 statements, 0 unparsed, 0 warnings\n"
    assert result.stderr == ""
    assert succeeds(tree, "src").stdout.startswith("2 files (0 changed), 2 procedures")


def test_the_summary_as_json_is_not_mixed_with_warnings(tree):
    tree.write(PAIR | {"src/bad.f90": "subroutine bad\n  x = = 1\nend\n"})

    result = succeeds(tree, "src", "--format", "json")

    assert json.loads(result.stdout) == {
        "files": 3,
        "procedures": 3,
        "statements": 9,
        "unparsed": 1,
        "read": 3,
        "relinked": 0,
        "warnings": 1,
    }
    assert re.fullmatch(r"src/bad\.f90:2:.* warning: .*\[unparsed\]\n", result.stderr)


def test_a_flood_of_warnings_is_cut_short_and_the_query_that_it_names_lists_them(tree):
    tree.write({"a.f90": "subroutine a\n" + "x = = 1\n" * 30 + "end\n"})

    *shown, last = succeeds(tree, ".").stderr.splitlines()

    assert len(shown) == 20
    assert last.startswith("10 more of [unparsed]")
    assert len(tree.query(last.split("'")[1])) == 30


def test_files_and_folders_can_be_named_together(tree):
    tree.write(PAIR | {"extra.txt": "subroutine extra\nend\n", "other.f90": "end\n"})

    succeeds(tree, "src/old", "extra.txt", tree.folder / "src/old/setup.f")

    assert tree.query("procedure(p, _, f, _)") == [
        ("extra", "extra.txt"),
        ("setup", "src/old/setup.f"),
    ]


def test_include_folders_are_searched_in_order(tree):
    tree.write(
        {
            "s.f90": "subroutine s(a, b)\n  include 'body.inc'\nend\n",
            "one/body.inc": "a = 1\n",
            "two/body.inc": "b = 1\n",
        }
    )

    assert "[missing-include]" in succeeds(tree, "s.f90").stderr
    succeeds(tree, "s.f90", "-I", "one", "-Itwo")
    assert modified(tree) == ["s::a"]
    succeeds(tree, "s.f90", "-Itwo", "-I", "one")
    assert modified(tree) == ["s::b"]


def test_a_missing_include_is_one_warning_with_a_count_of_its_places(tree):
    routine = "subroutine {}\ninclude 'sizes.h'\nend\n".format
    tree.write({"a.f90": routine("a") + routine("b"), "c.F90": '#include "sizes.h"\n'})

    [warning] = succeeds(tree, ".").stderr.splitlines()
    assert warning.startswith("a.f90:2: warning: cannot find the include file 'sizes.h' (included")
    assert "in 3 places" in warning

    [warning] = succeeds(tree.write({"a.f90": "end\n"}), ".").stderr.splitlines()
    assert warning.startswith("c.F90:1: warning: cannot find the include file 'sizes.h', so")


def test_macros_with_and_without_a_value(tree):
    tree.write({"s.F90": "subroutine s(a, b, c)\n#ifdef BOTH\na = 1\n#endif\nTARGET = 2\nend\n"})

    succeeds(tree, ".", "-DTARGET=b")
    assert modified(tree) == ["s::b"]
    succeeds(tree, ".", "-D", "BOTH", "-D", "TARGET=c")
    assert modified(tree) == ["s::a", "s::c"]


def test_exclude(tree):
    succeeds(tree.write(PAIR), "src", "--exclude", "old")

    assert tree.query("procedure(p, _, _, _)") == [("main",)]


@pytest.mark.parametrize(("form", "expected"), [("fixed", []), ("free", ["s::c"])])
def test_form(tree, form, expected):
    tree.write({"s.f": "      subroutine s(c)\nc = 1\n      end\n"})

    succeeds(tree, ".", "--form", form)

    assert modified(tree) == expected


@pytest.mark.parametrize(("length", "read"), [("72", "a"), ("132", "ab"), ("0", "abc")])
def test_line_length(tree, length, read):
    line = "      x = a".ljust(72) + "+ b".ljust(60) + "+ c"
    tree.write({"s.f": f"      subroutine s(a, b, c)\n{line}\n      end\n"})

    succeeds(tree, ".", "--line-length", length)

    assert tree.query("gref(_, v)") == [(f"s::{name}",) for name in read]


def test_compile_commands_give_each_file_its_own_flags(tree):
    text = "subroutine NAME(a, b)\n#include <body.h>\nend\n"
    entries = [
        {"directory": str(tree.folder / "build"), "file": f"../{name}.F90", "command": command}
        for name, command in [
            ("p", "gfortran -DNAME=first -I../one -c ../p.F90"),
            ("q", "gfortran -DNAME=second -I../two -c ../q.F90"),
        ]
    ]
    tree.write({"p.F90": text, "q.F90": text, "one/body.h": "a = 1\n", "two/body.h": "b = 1\n"})
    tree.write({"build/compile_commands.json": json.dumps(entries)})

    succeeds(tree, ".", "--compile-commands", "build/compile_commands.json")

    assert modified(tree) == ["first::a", "second::b"]


def test_models_replace_the_worst_case_and_the_last_file_wins(tree):
    tree.write({"s.f90": "subroutine s(a, b)\n  call lib(a, b)\nend\n"})
    tree.write({"one.models": "lib(out x, y)\n", "two.models": "lib(x, out y)\n"})

    def with_models(*names):
        succeeds(tree, ".", *(f"--models={name}.models" for name in names))
        return tree.query('gmod("s", v)')

    assert with_models() == [("s::a",), ("s::b",)]
    assert with_models("one") == [("s::a",)]
    assert with_models("one", "two") == [("s::b",)]
    assert with_models("one", "two", "one") == [("s::a",)]


def test_models_from_a_pipe_are_not_taken_for_those_of_the_last_run(tree):
    tree.write({"s.f90": "subroutine s(a, b)\n  call lib(a, b)\nend\n"})

    for model, expected in [("lib(out x, y)", "s::a"), ("lib(x, out y)", "s::b")]:
        process = tree.start("analyze", ".", "--models", "/dev/stdin", stdin=-1)
        process.communicate(model)
        assert tree.query('gmod("s", v)') == [(expected,)]


@pytest.mark.parametrize("folder", ["deep/er", "it's [a] *db*", "a=1/md:x.csv"])
def test_db_names_the_folder(tree, folder):
    succeeds(tree.write(PAIR), "src", "--db", folder)

    answer = tree.command("query", 'gmod("setup", v)', "--db", folder, "--format", "json")

    assert json.loads(answer.stdout) == [{"v": "setup::n"}]
    assert not tree.database.exists()


def test_a_terminal_gets_a_progress_bar(tree):
    terminal, line = pty.openpty()
    process = tree.write(PAIR).start(
        "analyze", "src", stderr=line, env=os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    )
    os.close(line)
    drawn = b""
    with open(terminal, "rb", buffering=0) as screen:
        try:
            while block := screen.read(4096):
                drawn += block
        except OSError:  # How Linux reports that the other end is closed.
            pass

    assert process.communicate()[0].startswith("2 files")
    assert re.search(rb"Reading .*0/2.*Reading .*2/2.*Storing", drawn, re.DOTALL)
    assert drawn.rindex(b"\x1b[?25h") > drawn.rindex(b"\x1b[?25l"), "the cursor is left hidden"
