"""Whole trees, from bytes to answers: odd names, encodings, duplicates and very large code."""

import json

import pytest

from factran.extract.source.records import ReadOptions


def test_a_file_that_is_only_included_is_not_compiled_too(tree):
    report = tree.write(
        {
            "main.f": "      subroutine s\n      include 'vars.f'\n      x = 1\n      end\n",
            "vars.f": "      common /c/ x\n",
            "all.f90": "module m\nend\ninclude 'whole.f90'\n",
            "whole.f90": "subroutine whole\nend\n",
        }
    ).analyze()

    assert (report.files, report.diagnostics) == (2, [])
    assert tree.query("gmod(p, v)") == [("s", "/c/x")]
    assert tree.query('procedure(p, _, "whole.f90", _)') == [("whole",)]


def test_an_included_file_that_others_call_as_an_external_is_compiled_too(tree):
    tree.write(
        {
            "m.f90": "module m\ncontains\ninclude 'part.f90'\nend\n",
            "part.f90": "subroutine part(a, b)\na = b\nend subroutine\n",
            "user.f90": "subroutine user(x, y)\ncall part(x, y)\nend\n",
        }
    ).analyze()

    assert tree.query('gmod("user", v)') == [("user::x",)]


def test_a_compile_command_may_make_locals_static(tree):
    body = "(n)\nreal work(n)\nwork = 0\ncalls = calls + 1\nend\n"
    tree.write({"a.f90": f"subroutine plain{body}recursive subroutine nested{body}"})
    tree.analyze(options=ReadOptions(saves_locals=True))

    assert tree.query("gmod(p, v)") == [("plain", "plain::calls")]


def test_duplicates_get_a_warning_that_names_both(tree):
    twin = "subroutine twin\nend\n"
    tree.write({"a/x.f90": f"program one\nend\n{twin}", "b/x.f90": f"program two\nend\n{twin}"})

    mains, twins = tree.command("analyze", ".").stderr.splitlines()

    assert mains.startswith("b/x.f90:1: warning:") and "`one` at a/x.f90:1" in mains
    assert twins.startswith("b/x.f90:3: warning:") and "also defined at a/x.f90:3" in twins


def continued(items):
    return " &\n".join(items)


LARGE = {
    "400 nested IFs": "if (b > 0) then\n" * 400 + "a = 1\n" + "end if\n" * 400,
    "a sum of 5,000 terms": "a = " + continued(f"{i}.0d-3*c**2 +" for i in range(4999)) + " b\n",
    "a DATA of 5,000 lines": "real t(20001)\ndata t/"
    + continued(["1.0, 2.0, 3.0, 4.0,"] * 5000)
    + " 5.0/\na = b\n",
    "calls nested 200 deep": "a = " + continued(["abs("] * 200) + "b" + ")" * 200 + "\n",
}


@pytest.mark.parametrize("case", LARGE)
def test_very_large_code(tree, case):
    report = tree.write({"s.f90": f"subroutine s(a, b)\n{LARGE[case]}end\n"}).analyze()

    assert (report.unparsed, report.diagnostics) == (0, [])
    assert tree.query("rmod(_, v)") == [("s::a",)]
    assert tree.query("rref(_, v)") == [("s::b",)]


ODD_NAMES = [
    "two words",
    "it's",
    'say "hi"',
    "tab\there",
    "two\nlines",
    "cr\rhere",
    "[x]*?",
    "=1+1",
    "-dash",
    "back\\slash",
    "größe",
    "a,b;%s",
]


def test_odd_file_names_stay_text(tree):
    files = {
        f"{name}/{name}.f90": f"subroutine s{index:02}\ninclude 'x.inc'\nx = = 1\nend\n"
        for index, name in enumerate(ODD_NAMES)
    }
    tree.write(files | {f"{name}/x.inc": "real x\n" for name in ODD_NAMES})

    warnings = tree.command("analyze", ".").stderr
    answer = tree.command("query", "procedure(p, _, file, _)", "--format", "json")

    assert [row["file"] for row in json.loads(answer.stdout)] == list(files)
    assert len(warnings.splitlines()) == len(files)
    assert tree.analyze().read == 0


def test_file_names_that_are_not_utf_8_stay_apart(tree):
    text = "subroutine s(a)\na = 1\nend\n"
    tree.write(dict.fromkeys(["caf\udce8.f90", "caf\udce9.f90"], text)).analyze()

    assert tree.query("procedure(p, _, f, _), gmod(p, _)") == [
        ("s", "caf\\udce8.f90"),
        ("s@caf\\udce9.f90", "caf\\udce9.f90"),
    ]
    assert tree.analyze().read == 0


CLEAN = {
    "m.F90": "! Größe\nmodule m\n#define N 3\nreal :: t(N)\ncontains\nsubroutine s(c)\n"
    "character(*) c\nc = 'µ' // &\n  'é'\n!$omp barrier\nt = 0\nend subroutine\nend\n",
    "old.f": "C     Größe\n      SUBROUTINE OLD\n      INCLUDE 'c.inc'\n      X = 1 +\n"
    "     &    2\n      CALL LIB(X, 'µ')\n      END\n",
    "c.inc": "      COMMON /C/ X\n",
    "lib.models": "# Größe\nlib(x, text) io\n",
}
SAVED_AS = {
    "latin-1": lambda text: text.encode("latin-1"),
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32 with a form feed": lambda text: f"{text}\f\n".encode("utf-32"),
    "CR, and none at the end": lambda text: text.rstrip().replace("\n", "\r").encode(),
}


def test_every_encoding_and_line_end_gives_the_same_facts(make_tree):
    def facts(save):
        tree = make_tree().write({name: save(text) for name, text in CLEAN.items()})
        assert tree.command("analyze", ".", "--models", "lib.models").stderr == ""
        return tree.facts()

    clean = facts(str.encode)

    assert any("'µ' // " in text for _, text in clean["statement_text"])
    assert clean["model_effect"] == [("lib", "io")]
    assert [name for name, save in SAVED_AS.items() if facts(save) != clean] == []
