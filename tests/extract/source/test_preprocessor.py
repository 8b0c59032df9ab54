import shutil
import subprocess

import pytest

from factran.extract.source.records import MissingInclude

needs_gfortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is missing")

AS_GFORTRAN = [
    (
        "#define A 1\nx = A // 'A' // \"A\" // A_A // 1_A ! it's\ny = A",
        ["x = 1 // 'A' // \"A\" // A_A // 1_A", "y = 1"],
    ),
    ("#define A B\n#define B 2\nx = A\n#undef B\ny = A", ["x = 2", "y = B"]),
    (
        "#define F(a, b) g(b,a)\nx = F((1,2),',') + F (3,F(4,5)) + F",
        ["x = g(',',(1,2)) + g(g(5,4),3) + F"],
    ),
    ("#define F(a,b) a+b\nx = F(1,\n2) + F\n(3,4)", ["x = 1+ 2 + 3+4"]),
    ("#define N() 3\n#define E(a) [a]\nx = N() + E()", ["x = 3 + []"]),
    ("#define CAT(a,b) a/**/b\n#define P q\nCAT(x,y) = CAT(P,z) + P/**/P", ["xy = Pz + qq"]),
    ("#define SAY(v) print *, 'v =', v\nSAY(n)", ["print *, 'n =', n"]),
    ("#define F(a) <a>\n#define G F\n#define H(a) F\nx = G(G(1)) H(0)(2)", ["x = <<1>> <2>"]),
    ("#define TWO a = 1; \\\n b = 2\nTWO\nc = \\\n3", ["a = 1", "b = 2", "c = 3"]),
    ("/* it's\n#define A 1\n*/\nx = A /* one\ntwo */+ '/*' // '*/'", ["x = A + '/*' // '*/'"]),
    ("#define A 1 /* why */\n#if A /* why */\nx = A\n#endif /* A */", ["x = 1"]),
    (
        "\nx = __LINE__\ns = __FILE__\nk = __GFORTRAN__ + __SIZEOF_POINTER__",
        ["x = 2", 's = "a.F90"', "k = 1 + 8"],
    ),
    ('#pragma thing\n#\n# 12 "other.f90"\nx = 1', ["x = 1"]),
    (
        "#if 0\n#if 1\na\n#else\nb\n#endif\n#bad'\n#elif 1\nc = 1\n#elif 1\nd\n#else\ne\n#endif",
        ["c = 1"],
    ),
    ("call s(a, &\n#ifndef X\n b, &\n#else\n c, &\n#endif\n d)", ["call s(a, b, d)"]),
]

CONDITIONS = [
    ("defined A && defined(A) && !defined (B)", True),
    ("A == 3 && B == 0 && TWICE(A) > 5", True),
    ("-7 / 2 == -3 && -7 % 2 == -1", True),
    ("1 + 2 * 3 == 7 && (1 << (A + 1)) == 0x10 && 010 == 8 && 2L > 1", True),
    ("A > 3 ? 1 : 0", False),
    ("B && 1 / B", False),
    ("1 || 1 / 0", True),
    ("-1 < 0u", False),
    ("~0 == -1 && (6 & 3 | 8 ^ 1) == 11", True),
    ("!A == 1", False),
    ("3 - 2 - 1", False),
    ("1 ? 0 : 1 ? 1 : 1", False),
    ("3 > 2 > 1", False),
    ("-1 >> 1 == -1 && 8 / 2 / 2 == 2 && 2 <= 2 == 1", True),
    ("HAS_A", True),
    ("1 << 99999999999", False),
    ("0xffffffffffffffff + 1", False),
    ("__GNUC__ >= 5", True),
]


def conditional(condition):
    return (
        "#define A 3\n#define TWICE(x) (2 * x)\n#define HAS_A defined(A)\n"
        f"#if {condition}\nx = 1\n#else\nx = 0\n#endif"
    )


CASES = AS_GFORTRAN + [(conditional(text), [f"x = {int(value)}"]) for text, value in CONDITIONS]


@pytest.mark.parametrize(("source", "expected"), CASES)
def test_traditional_cpp(read, source, expected):
    result = read("a.F90", source)
    assert (result.texts, result.remarks) == (expected, [])


@needs_gfortran
@pytest.mark.parametrize(("source", "expected"), CASES)
def test_gfortran_agrees(read, tmp_path, source, expected):
    (tmp_path / "a.F90").write_text(f"{source}\n")
    command = ["gfortran", "-cpp", "-E", "a.F90"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert read("a.f90", output.stdout).texts == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("#define J(a,b) a ## b ## _t\n#define K x ## y\nJ(p, q) = K", ["pq_t = xy"]),
        ('#define S(a) #a\ns = S( x + "y" )', ['s = "x + ""y"""']),
        ("#define V(f,...) call f(__VA_ARGS__)\nV(s,1,2)\nV(t)", ["call s(1,2)", "call t()"]),
        ("#define V(a,...) f(a, ## __VA_ARGS__)\nx = V(1)+V(1,2)", ["x = f(1)+f(1,2)"]),
        ("#define V(a,r...) f(a __VA_OPT__(,) r)\nx = V(1)+V(1,2)", ["x = f(1  )+f(1 , 2)"]),
        ("#define F(a,b) a+b\nx = F(1,& ! why\n! more\n  &2)", ["x = 1+ 2"]),
        ("#define n n+1\n#define f(a) f(a,0)\nx = n + f(f(2))", ["x = n+1 + f(f(2,0),0)"]),
        ("#define F(a,b) a+b\nx = F(1,\n#ifdef X\n2\n#else\n3\n#endif\n)", ["x = 1+ 3"]),
        ("#if 'a' == 97\nx = 1\n#endif", ["x = 1"]),
        ("  #ifdef X\na = 1\n  #else\nb = 1\n  #endif", ["b = 1"]),
        ("#if .true. .AND. .not. 2 .lt. 1\nx = 1\n#endif", ["x = 1"]),
        ("#define F(a) a\n! F(open, see src/*.f\nx = (1)", ["x = (1)"]),
    ],
)
def test_what_other_preprocessors_allow(read, source, expected):
    result = read("a.F90", source)
    assert (result.texts, result.remarks) == (expected, [])


def test_options_define_and_undefine(read):
    defines = ("A", "B=x=1", "C=", "F(p)=p+p")
    source = "B; y = A C F(2) _OPENMP __GFORTRAN__"
    result = read("a.F90", source, defines=defines, undefines=("__GFORTRAN__",), openmp=True)
    assert result.texts == ["x=1", "y = 1  2+2 201511 __GFORTRAN__"]


def test_places_are_those_of_the_original_file(read):
    result = read(
        "a.F90",
        "#define LONG a_much_longer_name",
        "#define F(a,b) a*b",
        "p = LONG + q; r = 1 ! LONG",
        "s = /* two",
        "lines */ t + \\",
        "  v",
        "w = F(1, &",
        "  2) + z",
    )
    places = [result.place(text) for text in ("a_much", "q", "r = 1", "t", "v", "z")]
    assert places == [(3, 5), (3, 12), (3, 15), (5, 10), (6, 3), (8, 8)]
    assert [each.expanded for each in result.statements] == [True, False, False, True]


def test_a_macro_that_expands_to_nothing_marks_its_statement(read):
    assert read("a.F90", "#define E", "x = E 1").statements[0].expanded


def test_fixed_form_arguments_run_over_continuations(read):
    result = read("a.F", "#define F(a,b) a*b", "      x = F(p,", "c why", "     &q)", "     #+ r")
    assert (result.texts, result.place("r")) == (["x = p* q+ r"], (5, 9))


def test_expansion_past_column_72_is_read_but_a_sequence_number_is_not(read):
    long = " + ".join(["abcdef"] * 12)
    result = read("a.F", f"#define L {long}", "      x = L + y".ljust(72) + "00000020")
    assert (result.texts, result.remarks) == ([f"x = {long} + y"], ["a.F:2 note line-length"])
    assert result.place("y") == (2, 15)


@pytest.mark.parametrize(
    ("source", "remark", "gaps"),
    [
        ("#error no precision", "a.F90:1 warning error-directive", []),
        ("#warning old", "a.F90:1 note warning-directive", []),
        ("#endif", "a.F90:1 warning preprocessor", []),
        ("#frobnicate", "a.F90:1 warning preprocessor", []),
        ("#define F(a b) 1", "a.F90:1 warning preprocessor", []),
        ("#if 1", "a.F90:1 warning preprocessor", ["#endif"]),
        ("#if 1 +\ny = 2\n#endif", "a.F90:1 warning preprocessor", ["#if"]),
        ("#if 1 / 0\n#endif", "a.F90:1 warning preprocessor", ["#if"]),
        ("#if 1.5\n#endif", "a.F90:1 warning preprocessor", ["#if"]),
        ("#if defined\n#endif", "a.F90:1 warning preprocessor", ["#if"]),
        ("#include NAME", "a.F90:1 warning preprocessor", ["NAME"]),
        ("! in c:\\\ny = 2", "a.F90:1 warning preprocessor", []),
        ("! in a/*.f\ny = 2\n! */", "a.F90:1 warning preprocessor", []),
    ],
)
def test_a_mistake_gets_one_remark_and_reading_goes_on(read, source, remark, gaps):
    result = read("a.F90", source, "x = 1")
    assert (result.texts, result.remarks) == (["x = 1"], [remark])
    assert [item.name for item in result.items if isinstance(item, MissingInclude)] == gaps


@pytest.mark.parametrize("use", ["x = F(1,2)", "x = F(1"])
def test_a_bad_use_of_a_macro_stays_as_written(read, use):
    result = read("a.F90", "#define F(a) a", use, "y = F(2)")
    assert (result.texts, result.remarks) == ([use, "y = 2"], ["a.F90:2 warning preprocessor"])


def test_a_directive_of_another_preprocessor_gets_a_warning(read):
    result = read("a.F90", "#:if wide", "x = 1")
    assert (result.texts, result.remarks) == (["x = 1"], ["a.F90:1 warning preprocessor"])


def test_openmp_defines_what_gfortran_does(read):
    assert read("a.F90", "x = _OPENMP + _REENTRANT", openmp=True).texts == ["x = 201511 + 1"]


def test_a_directive_of_fypp_names_its_remedy(read):
    [warning] = read("a.F90", "#:for kind in kinds").source.diagnostics
    assert warning.message.endswith("Analyze what fypp writes.")
