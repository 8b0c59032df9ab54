import codecs

import pytest

FIXED = ["C     A comment", "      x = a +", "     &    b", "      end"]
FREE = ["program p", "  x = a + &", "    b", "end"]


@pytest.mark.parametrize(
    ("extensions", "form", "preprocessed"),
    [
        ("f for ftn f77", "fixed", False),
        ("F FOR FTN F77 fpp FPP", "fixed", True),
        ("f90 f95 f03 f08 f18 txt", "free", False),
        ("F90 F95 F03 F08 F18", "free", True),
    ],
)
def test_the_extension_decides_first(read, extensions, form, preprocessed):
    for extension in extensions.split():
        result = read(f"a.{extension}", "      x = N", defines=("N=2",))
        assert (result.source.form, result.source.preprocessed) == (form, preprocessed)
        assert (result.texts, result.remarks) == (["x = 2" if preprocessed else "x = N"], [])


@pytest.mark.parametrize(
    ("name", "lines", "form", "texts"),
    [
        ("a.f", FREE, "free", ["program p", "x = a + b", "end"]),
        ("a.f", ["module m", "contains", "end"], "free", ["module m", "contains", "end"]),
        ("a.f", ["     x = 1", "     end"], "free", ["x = 1", "end"]),
        ("a.f", ["      x = a + &", "        b"], "free", ["x = a + b"]),
        ("a.f90", FIXED, "fixed", ["x = a +    b", "end"]),
        ("a.f90", ["      x = a", "     1 + b"], "fixed", ["x = a + b"]),
        ("a.f90", ["      x = a +", "     1 b"], "fixed", ["x = a + b"]),
        ("a.f90", ["      end".ljust(72) + "00000010"], "fixed", ["end"]),
    ],
)
def test_content_corrects_the_form_with_a_note(read, name, lines, form, texts):
    result = read(name, *lines)
    assert (result.source.form, result.texts) == (form, texts)
    assert [each.code for each in result.source.diagnostics] == ["source-form"]


@pytest.mark.parametrize(
    "line",
    ["call s", "c = 1", "c(1) = 2", "c%d => e", "character*8 c", "contains", "     1 continue"],
)
def test_free_form_statements_are_not_taken_for_fixed_form(read, line):
    assert read("a.f90", line).source.form == "free"


def test_fixed_form_is_not_given_up_for_comments_that_look_like_code(read):
    result = read(
        "a.f", "call the solver &", "c = speed of light", "common /a/ is big", "      end"
    )
    assert (result.texts, result.remarks) == (["end"], [])


def test_fixed_form_is_not_given_up_for_an_ampersand_in_a_constant(read):
    result = read("a.f", "      k = 1h&", "      end")
    assert (result.texts, result.remarks) == (["k = 1h&", "end"], [])


def test_options_override_extension_and_content(read):
    assert read("a.f", *FIXED, form="free").texts[0] == "C     A comment"
    assert read("a.f90", "call s", "      end", form="fixed").texts == ["end"]
    assert read("a.f90", "x = N", defines=("N",), preprocess=True).texts == ["x = 1"]
    result = read("a.F90", "#define N 1", "x = N", preprocess=False)
    assert (result.texts, result.remarks) == (["x = N"], ["a.F90:1 warning preprocessor"])


def test_cpp_lines_turn_the_preprocessor_on_but_line_markers_do_not(read):
    result = read("a.f90", "y = 0", "#define N 1", "x = N")
    assert (result.texts, result.remarks) == (["y = 0", "x = 1"], ["a.f90:2 note preprocessed"])
    result = read("a.f", '# 7 "b.F"', "      x = 1")
    assert (result.source.preprocessed, result.place("x"), result.remarks) == (False, (2, 7), [])


@pytest.mark.parametrize("name", ["a.f", "a.f90"])
@pytest.mark.parametrize("line_length", [None, 132])
def test_a_file_written_for_both_forms(read, name, line_length):
    lines = ["! both", "      call s(a,".ljust(72) + "&", "     &  b)"]
    result = read(name, *lines, line_length=line_length)
    assert ([text.replace(" ", "") for text in result.texts], result.remarks) == (
        ["calls(a,b)"],
        [],
    )


CLEAN = "! caf\xe9\n      s = '\xe9\xa0' //\n     & t\n      end\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("latin-1"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        codecs.BOM_UTF32_LE + CLEAN.encode("utf-32-le"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", "\r\n").encode() + b"\x1a\x1a\r\n",
        CLEAN.rstrip().encode(),
        CLEAN.rstrip().encode() + b"\x1a",
        CLEAN.replace(" ", "\xa0").encode(),
        CLEAN.replace("! caf", "\f! caf").encode() + b"\f\n",
    ],
)
@pytest.mark.parametrize("name", ["my code/a.f", "a.F"])
def test_encodings_and_line_ends_give_what_the_clean_file_gives(read, name, data):
    clean = read(name, CLEAN)
    assert clean.texts == ["s = '\xe9\xa0' // t", "end"]
    assert read(name, files={name: data}).source == clean.source


def test_a_form_feed_fills_no_column(read):
    result = read("a.f", "\fc page", "\f      x = 1", "\f", "\f     & + y")
    assert (result.texts, result.remarks) == (["x = 1 + y"], [])
    assert (result.place("x"), result.place("y")) == ((2, 8), (4, 11))
