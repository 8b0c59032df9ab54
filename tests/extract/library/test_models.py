import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factran.extract.library.models import (
    EFFECTS,
    MODES,
    Model,
    parse_models,
    shipped_models,
)
from factran.store.errors import Location, SourceError
from factran.store.text import as_text

SHIPPED = {model.name: model for model in shipped_models()}


def test_a_model():
    text = "# A comment\n\n  Solve(N, INOUT x, out info, call f, write w, none m, in in) IO stop\n"
    arguments = (
        ("n", "in"),
        ("x", "inout"),
        ("info", "out"),
        ("f", "call"),
        ("w", "write"),
        ("m", "none"),
        ("in", "in"),
    )
    expected = Model("solve", arguments, frozenset({"io", "stop"}), Location("m", 3, 3))
    assert parse_models(text, "m") == [expected]


def test_braces():
    names = [model.name for model in parse_models("{s, d}dot{,u}()", "m")]
    assert names == ["sdot", "sdotu", "ddot", "ddotu"]


def test_a_list_over_several_lines():
    first, second = parse_models("f(a, # why (really)\n\n  out\n b) io, state\ng()", "m")
    assert first.arguments == (("a", "in"), ("b", "out"))
    assert first.effects == {"io", "state"}
    assert (second.name, second.arguments, second.location.line) == ("g", (), 5)


@pytest.mark.parametrize(
    ("text", "line", "column", "cause", "remedy"),
    [
        ("f", 1, 1, "expected an argument list after `f`", "one model a line"),
        ("subroutine f(a)", 1, 12, "expected an argument list", "one model a line"),
        ("f(a)\n  io", 2, 3, "expected an argument list after `io`", "one model a line"),
        ("2f(a)", 1, 1, "`2f` is not a routine's name", "one model a line"),
        ("{s,d-}f(a)", 1, 1, "`d-f` is not a routine's name", "one model a line"),
        ("{s,df(a)", 1, 1, "`{` has no partner", "{s,d}axpy"),
        ("f{a,{b,c}}(a)", 1, 2, "`{` has no partner", "not nested"),
        ("{a,b}" * 40 + "()", 1, 1, "more than 1000 names", "Split"),
        ("f(a", 1, 2, "never closed", "`)`"),
        ("f(a,\ng(b)", 1, 2, "never closed", "`)`"),
        ("f(a(n))", 1, 4, "unexpected `(`", "inout x"),
        ("f(a,, b)", 1, 5, "expected an argument before `,`", "extra comma"),
        ("f(a,)", 1, 5, "expected an argument before `)`", "extra comma"),
        ("f(a, out a)", 1, 10, "two arguments named `a`", "own name"),
        ("f(a, *)", 1, 6, "`*` is not an argument's name", "mode name"),
        ("f(out a b)", 1, 9, "expected `,` or `)` before `b`", "commas"),
        ("f(a,\n\tinotu x)", 2, 2, "`inotu` is not an argument mode", "Did you mean `inout`?"),
        ("f(out, x)", 1, 3, "`out` has no argument", "`in out`"),
        ("f(a) stops", 1, 6, "`stops` is not an effect", "Did you mean `stop`?"),
        ("f(a))", 1, 5, "`)` is not an effect", "io, stop, state"),
        ("sf()\n{s,d}F(a)", 2, 1, "`sf` already has a model, on line 1", "Keep one"),
    ],
)
def test_mistakes(text, line, column, cause, remedy):
    with pytest.raises(SourceError) as raised:
        parse_models(text, "my.models")
    assert raised.value.location == Location("my.models", line, column)
    assert raised.value.excerpt == text.split("\n")[line - 1]
    assert cause in raised.value.cause
    assert remedy in raised.value.remedy


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_saved_on_windows(encoding):
    text = "f(a,\n  out b) io # café\ng()"
    saved = as_text(text.replace("\n", "\r\n").encode(encoding), Path("m"), "model file")
    assert parse_models(saved, "m") == parse_models(text, "m")


PIECES = st.sampled_from([*"(){},# \n\rfa", "f(", "a,", ")\n", "out ", "io"]) | st.integers(
    0, 0x2100
).map(chr)


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.lists(PIECES, max_size=14).map("".join))
def test_any_text_gives_models_or_a_source_error(text):
    try:
        models = parse_models(text, "m")
    except SourceError as error:
        assert 1 <= error.location.column <= len(error.excerpt)
        assert error.remedy in str(error)
    else:
        assert all(mode in MODES for model in models for _, mode in model.arguments)
        assert all(model.effects <= set(EFFECTS) for model in models)


def test_shipped_models():
    assert len(SHIPPED) == len(shipped_models())
    assert SHIPPED["dgemm"].location.file == "<factran>/blas.models"
    assert [pair for pair in SHIPPED["dgemm"].arguments if pair[1] != "in"] == [("c", "inout")]
    assert dict(SHIPPED["dcopy"].arguments)["dy"] == "write"
    assert "stop" in SHIPPED["mpi_abort"].effects


def test_a_receive_buffer_that_may_be_used_in_place_is_read():
    for name in ("mpi_reduce", "mpi_allreduce", "mpi_allgather", "mpi_alltoallv", "mpi_iscan"):
        assert dict(SHIPPED[name].arguments)["recvbuf"] == "inout"


def test_the_manuals_example_parses():
    manual = (Path(__file__).parents[3] / "docs" / "models.md").read_text()
    example = re.search(r"```text\n(.*?)```", manual, re.DOTALL)[1]
    assert [model.name for model in parse_models(example, "m")][:2] == ["sfilter", "dfilter"]
