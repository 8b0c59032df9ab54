import pytest


def test_statements_have_their_text_label_and_place(read):
    result = read("a.f", "C note", "      x = 1", "* note", "", " 1 0     CALL  Sub (x) ! why")
    assert result.labelled == [(0, "x = 1"), (10, "CALL  Sub (x)")]
    assert [each.segments for each in result.statements] == [((0, 2, 7),), ((0, 5, 10),)]
    assert all(each.fixed and not each.expanded for each in result.statements)
    assert (result.source.form, result.source.line_length, result.remarks) == ("fixed", 72, [])


def test_a_token_may_be_split_around_comments_and_empty_continuations(read):
    result = read("a.f", "      call lo", "c between", "", "     &", "   ! more", "     1ng(a)")
    assert result.texts == ["call long(a)"]
    assert (result.place("lo"), result.place("ng")) == ((1, 12), (6, 7))


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["      a = 1", "     0b = 2"], [(0, "a = 1"), (0, "b = 2")]),
        (["      a = 1", "     !+2", "      ! no", "    ! no"], [(0, "a = 1+2")]),
        (["      a = 1", "     #+2", "     c+3", "     ;+4"], [(0, "a = 1+2+3+4")]),
        (["      a = 1", "&+2"], [(0, "a = 1+2")]),
        (["     0", "     &a = 1"], [(0, "a = 1")]),
        (["   10", "     &a = 1"], [(10, "a = 1")]),
        (["00020 continue"], [(20, "continue")]),
        (["    5 a = 1; b = 2;; c = ';!';"], [(5, "a = 1"), (0, "b = 2"), (0, "c = ';!'")]),
        (["      a = 1 ! it's", "     & + 2"], [(0, "a = 1 + 2")]),
        (["      s = 'it''s!' // \"'\" ! no"], [(0, "s = 'it''s!' // \"'\"")]),
        (["      s = 'c:\\' ! no"], [(0, "s = 'c:\\'")]),
        (["      in teger n ame"], [(0, "in teger n ame")]),
        (
            ["\ta =\t1", "\t1+ 2", "10\tb = '\t'", "  \tend"],
            [(0, "a = 1+ 2"), (10, "b = '\t'"), (0, "end")],
        ),
        (
            ["      do 9 i=1,2", "      do 9 j=1,2", "    9 k = 1"],
            [(0, "do 9 i=1,2"), (0, "do 9 j=1,2"), (9, "k = 1")],
        ),
    ],
)
def test_columns(read, lines, expected):
    result = read("a.f", *lines)
    assert (result.labelled, result.remarks) == (expected, [])


def test_a_tab_is_one_character_but_reaches_column_seven(read):
    result = read("a.f", "10\tx = a".ljust(3 + 66) + "SEQ00010", "\t2+ b")
    assert result.texts == ["x = a+ b"]
    assert (result.place("x"), result.place("b")) == ((1, 4), (2, 5))


@pytest.mark.parametrize(("line_length", "blanks"), [(None, 59), (80, 67), (0, 0)])
def test_a_continued_string_is_padded_to_the_last_column(read, line_length, blanks):
    result = read("a.f", "      s = 'a!", "     &;b'", line_length=line_length)
    assert result.texts == [f"s = 'a!{' ' * blanks};b'"]
    assert result.place(";b") == (2, 7)


@pytest.mark.parametrize(
    "text",
    [
        "format(4h!';\", 1x3ha!b, 1 0h;;;;;;;;;;)",
        "format(2h122h!!)",
        "data a, b /1h', 1h!/, c /2*2h;!/, d /n*1h!/",
        "call s(5hit's!, 1h))",
        "if (k .eq. 1h!) k = 1h;",
        "write (6, *) 2h!!",
        "k = 4hab  ",
    ],
)
def test_hollerith_constants_hide_what_they_hold(read, text):
    assert read("a.f", f"    1 {text}! comment").texts == [text]
    assert read("a.f90", f"1 {text}! comment").labelled == [(1, text)]


@pytest.mark.parametrize(
    "text", ["real*8 hx", "character * 12 h", "do 10 h=1,2", "x2h = a1h", "format(i1h) = 1"]
)
def test_not_every_h_after_a_digit_is_hollerith(read, text):
    assert read("a.f", f"      {text} ! it's; a comment").texts == [text]


def test_a_hollerith_keeps_the_blanks_that_an_editor_dropped(read):
    assert read("a.f", "      k = 4hab", "      end").texts == ["k = 4hab  ", "end"]


def test_a_hollerith_and_its_count_may_be_continued(read):
    assert read("a.f", "      call s(6", "     &7ha", "     &!!!!)").texts == [
        f"call s(67ha{' ' * 63}!!!"
    ]
    assert read("a.f", "      call s(2", "     &h!!)").texts == ["call s(2h!!)"]


def test_debug_lines_are_comments_with_one_note(read):
    result = read("a.f", "D     print *, x", "d  10 stop", "      end")
    assert (result.texts, result.remarks) == (["end"], ["a.f:1 note debug-line"])


def test_a_line_out_of_its_columns_is_kept_with_a_warning(read):
    result = read("a.f", "c one", "c two", "c three", "      a = 1", "10 b = 2", "  20 x = 3")
    assert result.labelled == [(0, "a = 1"), (10, "b = 2"), (20, "x = 3")]
    assert result.remarks == ["a.f:5 warning bad-line"]
    assert result.place("b") == (5, 4)


def test_a_stump_cannot_pass_for_a_statement(read):
    assert read("a.f", "      call s &", form="fixed").texts == ["call s&"]
    assert read("a.f", "   10").labelled == [(10, "10")]


def test_a_data_statement_of_five_thousand_lines(read):
    result = read("a.f", "      data k /", *["     & 1, 2h!!, 'x',"] * 5000, "     & 9 /")
    assert result.texts == ["data k /" + " 1, 2h!!, 'x'," * 5000 + " 9 /"]
    assert result.place("9") == (5002, 8)
