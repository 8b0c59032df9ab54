import pytest

from factran.extract.source.records import MissingInclude
from factran.store.errors import Location


def test_included_statements_stand_in_place_with_their_own_file(read):
    files = {"src/a.h": '\n      real x\n      INCLUDE "b.h"', "src/b.h": "      real y"}
    result = read("src/m.f", "      in clude 'a.h' ! why", "      end", files=files)
    assert [(each.text, each.file, each.line) for each in result.statements] == [
        ("real x", "src/a.h", 2),
        ("real y", "src/b.h", 1),
        ("end", "src/m.f", 2),
    ]
    assert result.source.includes == (("src/m.f", 1, "src/a.h"), ("src/a.h", 3, "src/b.h"))


@pytest.mark.parametrize("indent", [0, 2, 5])
def test_include_may_start_in_any_column_of_fixed_form(read, indent):
    lines = ["      real y", " " * indent + "include 'a.h'"]
    result = read("m.f", *lines, files={"a.h": "      real x"})
    assert (result.texts, result.remarks) == (["real y", "real x"], [])


def test_statements_that_only_resemble_include(read):
    lines = ["include = 'a.h'", "include(1) = 'a.h'"]
    assert read("m.f90", *lines).texts == lines


@pytest.mark.parametrize(
    ("directive", "order"),
    [
        ("include '{}'", ["src", "one", "three", "src/sub"]),
        ('#include "{}"', ["src/sub", "one", "three", "src"]),
    ],
)
def test_the_search_order_and_every_look_up_reach_the_loader(read, directive, order):
    files = {"src/sub/a.h": directive.format("b.h")}
    folders = ("one", "two/../three/")
    result = read("src/m.F90", directive.format("sub/a.h"), files=files, include_folders=folders)
    assert result.asked[2:] == [f"{folder}/b.h" for folder in order]
    assert result.items == [MissingInclude("b.h", "src/sub/a.h", 1)]
    assert result.source.missing_includes == (("b.h", Location("src/sub/a.h", 1)),)


def test_angle_brackets_prefer_the_include_folders(read):
    files = {"a.h": "x = 1", "inc/a.h": "x = 2"}
    lines = ['#include "a.h"', "#include <a.h>", '#define H "a.h"', "#include H"]
    result = read("m.F90", *lines, files=files, include_folders=("inc",))
    assert result.texts == ["x = 1", "x = 2", "x = 1"]


def test_an_absolute_folder_gives_relative_names(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folders = (str(tmp_path / "inc"),)
    result = read("m.f90", "include 'a.h'", files={"inc/a.h": "x = 1"}, include_folders=folders)
    assert result.statements[0].file == "inc/a.h"


def test_a_missing_include_keeps_its_place_among_the_statements(read):
    result = read("m.F90", "a = 1", '#include "x.h"', "b = 1", "include 'mpif.h'", "c = 1")
    assert [item[0] for item in result.items] == ["a = 1", "x.h", "b = 1", "mpif.h", "c = 1"]


def test_an_include_file_may_be_in_the_other_form(read):
    files = {"old.h": "c old\n      real a,\n     & b", "new.h": "real c, &\n d"}
    for name in ("m.f", "m.f90"):
        result = read(name, "      include 'old.h'", "      include 'new.h'", files=files)
        assert [(each.text, each.fixed) for each in result.statements] == [
            ("real a, b", True),
            ("real c, d", False),
        ]


def test_macros_reach_cpp_includes_but_not_fortran_includes(read):
    lines = ["#define N 3", '#include "a.h"', "include 'a.h'"]
    assert read("m.F90", *lines, files={"a.h": "x = N"}).texts == ["x = 3", "x = N"]


def test_a_cpp_include_inside_a_statement(read):
    result = read("m.F90", "call s(a, &", '#include "a.h"', " c)", files={"a.h": "b, &"})
    (statement,) = result.statements
    assert (statement.text, statement.file, statement.expanded) == (
        "call s(a, b, c)",
        "m.F90",
        True,
    )
    assert result.place("c)") == (3, 2)


def test_a_remark_counts_each_line_of_a_header_once(read):
    files = {"a.h": "stray\nprose"}
    result = read("m.F", '#include "a.h"', '#include "a.h"', files=files, form="fixed")
    (remark,) = result.source.diagnostics
    assert (remark.code, "for 1 more line)" in remark.message) == ("bad-line", True)


def test_a_changed_header_is_read_afresh(read):
    for text in ("x = 1", "x = 2"):
        assert read("m.f90", "include 'a.h'", files={"a.h": text}).texts == [text]


@pytest.mark.parametrize("directive", ["include '{}'", '#include "{}"'])
def test_a_cycle_is_named_and_cut(read, directive):
    files = {"a.h": "x = 1\n" + directive.format("b.h"), "b.h": directive.format("a.h")}
    result = read("m.F90", directive.format("a.h"), "end", files=files)
    assert [item[0] for item in result.items] == ["x = 1", "a.h", "end"]
    assert result.remarks == ["b.h:1 warning include-cycle"]
    assert "a.h -> b.h -> a.h" in result.source.diagnostics[0].message


@pytest.mark.parametrize(
    "header",
    ['#ifndef A\n#define A\n#include "a.h"\nx = 1\n#endif', '#pragma once\n#include "a.h"\nx = 1'],
)
def test_a_guarded_header_may_include_itself(read, header):
    result = read("m.F90", '#include "a.h"', '#include "a.h"', files={"a.h": header})
    assert (result.texts, result.remarks) == (["x = 1"], [])
