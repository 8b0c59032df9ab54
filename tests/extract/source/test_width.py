import pytest


def card(code, tail):
    return f"      {code}".ljust(72) + tail


def full(code, tail):
    """A line whose code ends exactly in column 72."""
    return code.rjust(72) + tail


@pytest.mark.parametrize(
    "tail",
    ["00000010", "MAIN0010", "ABC  120", "    10", "AB", "set the first value", "****", "! a note"],
)
def test_numbers_and_remarks_past_column_72_are_ignored(read, tail):
    lines = [
        card("x = a", tail),
        card("call s(x,", tail),
        card("y)", tail).replace("      ", "     &", 1),
    ]
    result = read("a.f", *lines)
    assert (result.texts, result.remarks) == (["x = a", "call s(x,y)"], [])
    assert result.source.line_length == 72


def test_a_sequence_number_may_touch_the_code(read):
    result = read("a.f", full("x = 1.5", "00000010"), card("", "00000020"), card("end", "00000030"))
    assert (result.texts, result.remarks) == (["x = 1.5", "end"], [])


@pytest.mark.parametrize(
    ("code", "tail"),
    [
        ("call s(a, ", "b)"),
        ("x = a + ", "b"),
        ("x = a + ", "100"),
        ("x = a", " + b"),
        ("x = a", "*2"),
        ("x = a          ", "+ b"),
        ("x = a          ", "*alpha"),
        ("logical        ", "done"),
        ("call s", "(a, b)"),
        ("real a", ", b"),
        ("if (a) ", "then"),
        ("if (a) th", "en"),
        ("if (a) ", "call s"),
        ("s = 'ab", "cd'"),
        ("data a /1, 2", "/"),
        ("x = alph", "a"),
        ("x = 2 * alph", "a + 1"),
    ],
)
def test_code_past_column_72_widens_the_file(read, code, tail):
    result = read("a.f", "      alpha = 1", full(code, tail))
    assert result.texts == ["alpha = 1", code + tail]
    assert (result.source.line_length, result.remarks) == (132, ["a.f:2 note line-length"])


def test_an_argument_is_not_lost_before_a_continuation(read):
    assert read("a.f", full("call s(a,", " b,"), "     & c)").texts == ["call s(a, b, c)"]


def test_code_past_column_132_lifts_the_limit(read):
    text = "x = " + " + ".join(["abc"] * 40)
    result = read("a.f", f"      {text}")
    assert (result.texts, result.source.line_length) == ([text], 0)


def test_a_directive_can_need_the_width(read):
    result = read("a.f", "c$omp parallel private(a,".ljust(72) + "b)")
    assert result.directives == [("omp", "parallel private(a,".ljust(66) + "b)", 1, 1)]


@pytest.mark.parametrize(
    ("code", "tail"),
    [
        ("x = 1.234", "5"),
        ("x = bet", "a"),
        ("write (6, *) ", "t"),
        ("write (6, *)     ", "x"),
        ("x = a      ", "*NEW"),
    ],
)
def test_a_doubtful_cut_is_made_as_gfortran_makes_it_with_a_warning(read, code, tail):
    result = read("a.f", full(code, tail))
    assert (result.texts, result.remarks) == ([code.strip()], ["a.f:1 warning truncated-line"])


def test_sequence_numbers_outweigh_one_tail_like_code(read):
    result = read("a.f", card("x = 1", "00000010"), full("y = 2", "+ z"), card("end", "00000030"))
    assert result.texts == ["x = 1", "y = 2", "end"]
    assert result.remarks == ["a.f:2 warning truncated-line"]


def test_the_option_settles_it_in_silence(read):
    line = full("x = a", " + b")
    for line_length, text in [(72, "x = a"), (132, "x = a + b"), (0, "x = a + b")]:
        result = read("a.f", line, line_length=line_length)
        assert (result.texts, result.remarks) == ([text], [])


def test_a_wide_file_settles_the_doubts_of_its_includes(read):
    files = {"b.h": full("y = 1.234", "5")}
    result = read("a.f", full("x = a", " + b"), "      include 'b.h'", files=files)
    assert result.texts == ["x = a + b", "y = 1.2345"]


def test_no_break_spaces_in_code_take_one_column_each(read):
    line = "      call s(a,".ljust(70, "\xa0") + "b)SEQ00010"
    result = read("a.f", line)
    assert (result.texts[0].split(), result.remarks) == (["call", "s(a,", "b)"], [])


def test_code_that_only_its_bytes_push_past_column_72_is_read(read):
    result = read("a.f", "      call s('ééé',".ljust(70) + "b)")
    assert (result.texts[0][-2:], result.remarks) == ("b)", ["a.f:1 note line-length"])
