import pytest

from factran.extract.source import limits
from factran.extract.source.reader import read_source
from factran.extract.source.records import MissingInclude, ReadOptions


def assert_stops(result, cause):
    assert result.texts[0] == "a = 1"
    assert "z = 1" not in result.texts
    assert isinstance(result.items[-1], MissingInclude)
    (diagnostic,) = result.source.diagnostics
    assert (diagnostic.code, cause in diagnostic.message) == ("unreadable", True)


@pytest.mark.parametrize("content", [None, b"\x7fELF\x02\x01\x00\x00 and so on", b"x = 1\n" * 20])
def test_a_missing_binary_or_outsize_file_has_no_items(read, monkeypatch, content):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    result = read("a.f90", files={"a.f90": content})
    assert (result.items, result.remarks) == ([], ["a.f90 warning unreadable"])


def test_a_loader_may_fail():
    def load(name):
        raise PermissionError(13, "Permission denied")

    (diagnostic,) = read_source("a.f", ReadOptions(), load).diagnostics
    assert "Permission denied" in diagnostic.message


def test_an_empty_file_is_no_mistake(read):
    assert (read("a.F").items, read("a.f90").remarks) == ([], [])


def test_a_binary_include_leaves_a_gap(read):
    result = read("m.f90", "include 'a.h'", "end", files={"a.h": b"\x01\x00\x00\x02\x03\x04\x05"})
    assert [item[0] for item in result.items] == ["a.h", "end"]
    assert result.remarks == ["m.f90:1 warning unreadable"]


def test_an_outsize_statement_costs_only_itself(read):
    result = read("a.f90", "x = " + "y" * limits.STATEMENT_CHARACTERS, "end")
    assert (result.items[0], result.texts) == (MissingInclude("a.f90", "a.f90", 1), ["end"])
    assert result.remarks == ["a.f90:1 warning unreadable"]


@pytest.mark.parametrize("directive", ["include '{}'\n", '#include "{}"\n'])
def test_includes_too_deep_or_too_many(read, monkeypatch, directive):
    def chain(depth, copies):
        files = {f"{n}.h": directive.format(f"{n + 1}.h") * copies for n in range(depth)}
        lines = ["a = 1", directive.format("0.h"), "z = 1"]
        return read("m.F90", *lines, files={**files, f"{depth}.h": ""})

    assert chain(90, 1).texts == ["a = 1", "z = 1"]
    assert_stops(chain(150, 1), "100 deep")
    monkeypatch.setattr(limits, "INCLUDES", 1000)
    assert_stops(chain(60, 2), "1,000 includes")


@pytest.mark.parametrize(
    ("definitions", "cause"),
    [
        ([f"#define M{n}(x) M{n + 1}(x x x x)" for n in range(60)], "characters for this line"),
        (
            [f"#define M{n}(x) M{n + 1}(x)M{n + 1}(x)" for n in range(60)],
            "characters for this line",
        ),
        (["#define M0(x) M1(x)", "#define M1(x) M0(x)"], "100 deep"),
    ],
)
def test_runaway_macros(read, definitions, cause):
    result = read("m.F90", *definitions, "a = 1", "b = M0(1)", "z = 1")
    assert_stops(result, cause)
    assert result.items[-1].line == len(definitions) + 2


def test_calls_that_never_close_are_each_reported(read):
    result = read("m.F90", "#define F(x) x", *["a = F("] * 200, "z = F(1)")
    assert (result.texts, len(result.remarks)) == (["a = F("] * 200 + ["z = 1"], 200)
