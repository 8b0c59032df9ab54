import subprocess

import pytest

from factran.codegen.edits import DeclinedError
from factran.codegen.layout import Style
from factran.codegen.source import SourceFile
from factran.codegen.wrapping import wrapped

FORMS = pytest.mark.parametrize(("is_fixed", "width"), [(True, 72), (False, 132)])


@FORMS
def test_long_lines_wrap_between_words(is_fixed, width):
    names = [f"variable_{n}" * 3 for n in range(9)]
    style = Style.at(SourceFile("deep", b" " * 120 + b"DO I = 1, 2\n", is_fixed), 1)

    for lines in (style.directive(f"private({','.join(names)})"), style.statement("+".join(names))):
        assert max(map(len, lines)) <= width
        assert all(any(name.upper() in line for line in lines) for name in names)


def test_a_line_fits_in_bytes():
    lines = Style(is_fixed=True).statement(f"print *, {', '.join([repr('é' * 9)] * 9)}")

    assert max(len(line.encode()) for line in lines) <= 72


def test_a_clause_stays_on_one_line_if_it_can():
    clauses = ["parallel do private(first, second, third)", "reduction(+:fourth, fifth, sixth)"]

    lines = Style(is_fixed=True).directive(" ".join(clauses))

    assert lines == [f"!$omp {clauses[0]}", f"!$omp& {clauses[1]}"]


@FORMS
def test_wrapped_constants_keep_their_values(tmp_path, is_fixed, width):
    words, style = "it's  (a) long, é string " * 8, Style(is_fixed).deeper(20)
    quoted = words.replace("'", "''")
    texts = [
        f"print '(a)', '{quoted}'",
        f"print '(i0)', sum({'+'.join(['(/1,2/)'] * 40)})",
        f"print '(20a6)', {', '.join(['6Ha, b  '] * 20)}",
        "end",
    ]
    lines = [line for text in texts for line in style.statement(text)]
    path = tmp_path / ("long.f" if is_fixed else "long.f90")
    path.write_text("\n".join(lines), encoding="utf-8")

    subprocess.run(["gfortran", "-std=legacy", path], cwd=tmp_path, check=True)

    printed = subprocess.check_output(tmp_path / "a.out", encoding="utf-8")
    assert printed.splitlines() == [words, "120", "a, b  " * 20]
    assert max(len(line.encode()) for line in lines) <= width


def test_a_long_string_in_data_is_declined():
    with pytest.raises(DeclinedError, match="too long for one line"):
        Style(is_fixed=True).statement(f"data (a(i), i = 1, 1) /'{'x' * 80}'/")


def test_a_line_that_was_continued_already_keeps_its_mark():
    lines = wrapped("call s(one, ", "two, three &", "& ", is_fixed=False, width=20)

    assert lines == ["call s(one, two, &", "& three &"]
