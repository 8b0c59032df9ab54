import pytest


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["call lo&", "  &ng(a)"], ["call long(a)"]),
        (["integer&", "n"], ["integer n"]),
        (["x = a + & ! it's", "", " ! between", "    b"], ["x = a + b"]),
        (["x = a &", " &", " & + b"], ["x = a  + b"]),
        (["x = a &", " & &", " + b"], ["x = a  + b"]),
        (["s = 'a ! &  ", "! between", "  & b;&' ! no"], ["s = 'a !  b;&'"]),
        (["s = 'a&", "   b'"], ["s = 'ab'"]),
        (["s = 'a'&", "&'b'"], ["s = 'a''b'"]),
        (["s = 'a'&", "  'b'"], ["s = 'a''b'"]),
        (["s = 'a' &", "  'b'"], ["s = 'a' 'b'"]),
        (["x = 1 ! no &", "y = 2"], ["x = 1", "y = 2"]),
        (["a = 1; b = &", "2;; c = ';';"], ["a = 1", "b = 2", "c = ';'"]),
        (["\tx\t=\t'\t'\t"], ["x = '\t'"]),
        (["x = " + "1 + " * 500 + "1"], ["x = " + "1 + " * 500 + "1"]),
        (["call s &"], ["call s &"]),
    ],
)
def test_continuations_and_separators(read, lines, expected):
    result = read("a.f90", *lines)
    assert (result.texts, result.remarks) == (expected, [])


def test_labels_and_places(read):
    result = read("a.f90", "  10  a = 1; 020 b = &", "   &  c + &", " d", "30 &", "end")
    assert result.labelled == [(10, "a = 1"), (20, "b =   c + d"), (30, "end")]
    assert [each.segments for each in result.statements] == [
        ((0, 1, 7),),
        ((0, 1, 18), (4, 2, 5), (10, 3, 2)),
        ((0, 5, 1),),
    ]
    assert not any(each.fixed for each in result.statements)
