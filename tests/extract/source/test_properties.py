from itertools import pairwise

from hypothesis import given, seed, settings
from hypothesis import strategies as st

FRAGMENTS = [
    *"\n\n\n\n&&!;'\"(),=*/\\#\t\f\xa0\x1a\r hHcCd01\u0130\xb2",
    *["\n      ", "\n     &", "\n   10 ", "\n\t1", " " * 60, "x" * 60, "3h", "format(", "real*8"],
    *["\n!$omp ", "\nc$omp&", "\n!$ ", "\nc$   ", "\n!hpf$", "! factran: ", "/*", "*/", "##"],
    *["\n#define A ", "\n#define F(a,b) ", "\n#define G(...) ", "\n#undef A", "A", "F(", "G(", "a"],
    *["\n#if ", "\n#ifdef A", "\n#elif ", "\n#else", "\n#endif", "defined", "<<", "__LINE__"],
    *['\n#include "a.h"\n', "\n      include 'a.h'\n", "\n#include "],
]
texts = st.lists(st.sampled_from(FRAGMENTS), max_size=40).map("".join)


@seed(1)
@settings(max_examples=700, deadline=None, database=None)
@given(
    name=st.sampled_from(["m.f", "m.F", "m.f90", "m.F90"]),
    text=texts,
    header=texts,
    form=st.sampled_from([None, "fixed", "free"]),
    line_length=st.sampled_from([None, None, 0, 3, 72]),
    openmp=st.booleans(),
)
def test_any_text_is_read_and_every_character_is_where_it_is_said_to_be(
    read, name, text, header, form, line_length, openmp
):
    files = {name: text, "a.h": header}
    result = read(name, files=files, form=form, line_length=line_length, openmp=openmp)
    for statement in result.statements:
        lines = files[statement.file].replace("\r\n", "\n").replace("\r", "\n").split("\n")
        assert statement.segments[0].offset == 0
        assert 1 <= statement.line <= len(lines)
        if statement.expanded or statement.text == str(statement.label):
            continue
        for offset, character in enumerate(statement.text):
            line, column = statement.position(offset)
            assert character == " " or lines[line - 1][column - 1] == character


@seed(2)
@settings(max_examples=100, deadline=None, database=None)
@given(name=st.sampled_from(["m.f", "m.F90"]), data=st.binary(max_size=200))
def test_any_bytes_give_items_or_one_refusal(read, name, data):
    result = read(name, files={name: data})
    if f"{name} warning unreadable" in result.remarks:
        assert (result.items, len(result.remarks)) == ([], 1)
    assert all(text and "\0" not in text for text in result.texts)


STATEMENTS = ["call sub(a, 'x ! y; z', \"it's\")", "data k /4h!';a, 12/", "x = 1.5d0 * (h + 10)"]


@seed(3)
@settings(max_examples=150, deadline=None, database=None)
@given(text=st.sampled_from(STATEMENTS), cuts=st.sets(st.integers(1, 18), max_size=5))
def test_a_free_form_statement_may_be_cut_anywhere(read, text, cuts):
    edges = [0, *sorted(cuts), len(text)]
    pieces = [text[start:end] for start, end in pairwise(edges)]
    assert read("a.f90", "&\n! between\n  &".join(pieces), form="free").texts == [text]
