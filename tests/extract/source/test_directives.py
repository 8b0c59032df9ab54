def test_free_form_directives_with_continuations(read):
    result = read(
        "a.f90",
        "  !$OMP Parallel Do & ! why",
        "  ! between",
        "  !$omp   private(a, &",
        "  !$omp&b) sha&",
        "  !$omp &red(c)",
        "!$acc loop",
        "!HPF$ INDEPENDENT",
        "!$ompx no",
        "!$Id: no $",
        "x = 1 !$omp no",
    )
    assert result.directives == [
        ("omp", "Parallel Do private(a, b) shared(c)", 1, 5),
        ("acc", "loop", 6, 6),
        ("hpf", "INDEPENDENT", 7, 7),
    ]
    assert result.items[-1].text == "x = 1"


def test_fixed_form_directives_with_continuations(read):
    result = read(
        "a.f",
        "C$OMP PARALLEL DO".ljust(72) + "00000010",
        "c between",
        "*$omp+private(a) ! why",
        "!$omp0barrier",
        "CHPF$ DISTRIBUTE a(BLOCK)",
        "*HPF$*  ONTO p",
        "!hpf$ independent",
        "c$acc " + "ker".rjust(66),
        "c$acc&nels",
        "      !$omp not in column one",
        "c$Id: no $",
    )
    assert result.directives == [
        ("omp", "PARALLEL DO private(a)", 1, 3),
        ("omp", "barrier", 4, 4),
        ("hpf", "DISTRIBUTE a(BLOCK) ONTO p", 5, 6),
        ("hpf", "independent", 7, 7),
        ("acc", "kernels", 8, 9),
    ]
    assert result.remarks == []


def test_conditional_lines_are_code_only_with_openmp(read):
    fixed = ["c$ 10 n = f(a,", "!$   & b)", "      end"]
    free = ["  !$ 10 n = f(a, &", "  !$& b)", "end"]
    for name, lines, place in [("a.f", fixed, (2, 8)), ("a.f90", free, (2, 7))]:
        off, on = read(name, *lines), read(name, *lines, openmp=True)
        assert (off.texts, off.directives) == (["end"], [("conditional", "10 n = f(a, b)", 1, 2)])
        assert [(label, text.split()) for label, text in on.labelled] == [
            (10, ["n", "=", "f(a,", "b)"]),
            (0, ["end"]),
        ]
        assert (on.directives, on.place("b")) == ([], place)


def test_a_directive_inside_a_statement_follows_it(read):
    fixed = ["      call s(a", "!$   &, b", "c$omp flush", "     &, c)", "      end"]
    free = ["call s(a&", "!$ , b &", "!$omp flush", "&, c)", "end"]
    for name, lines in [("a.f", fixed), ("a.f90", free)]:
        order = [(item.text, item.line) for item in read(name, *lines).items]
        assert order == [("call s(a, c)", 1), (", b", 2), ("flush", 3), ("end", 5)]


def test_our_comments_stand_alone_or_trail_a_statement(read):
    fixed = [
        "C factran: One",
        "      x = '! factran: no' !$factran two!",
        "     & // y",
        "  ! FACTRAN: 3",
    ]
    free = ["!$factran One", "x = '! factran: no' & ! factran: two!", "// y", "  !factran:3"]
    for name, lines in [("a.f", fixed), ("a.f90", free)]:
        result = read(name, *lines, "! factran is only mentioned", "      end")
        assert [(item.text, item.line) for item in result.items] == [
            ("One", 1),
            ("x = '! factran: no' // y", 2),
            ("two!", 2),
            ("3", 4),
            ("end", 6),
        ]
        assert {family for family, *_ in result.directives} == {"factran"}


def test_our_comments_continue(read):
    assert read("a.f90", "!$factran a &", "!$factran b").directives == [("factran", "a b", 1, 2)]
    assert read("a.f", "c$factran a", "c$factran& b").directives == [("factran", "a b", 1, 2)]


def test_directives_are_preprocessed(read):
    lines = [
        "#define V a",
        "!$omp do &",
        "#ifdef X",
        "!$omp ordered &",
        "#endif",
        "!$omp private(V)",
    ]
    assert read("a.F90", *lines).directives == [("omp", "do private(a)", 2, 6)]
