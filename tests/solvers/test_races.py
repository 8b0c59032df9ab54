import pytest

from factran.solvers.races.syntax import read_directive

CLAUSES = [("private", "", "a"), ("private", "", "/work/"), ("reduction", "max", "b")]


@pytest.mark.parametrize(
    "text",
    [
        "parallel do private(a, / work /), reduction(max : b(1:n))",
        "PARALLELDOPRIVATE(A,/WORK/)REDUCTION(MAX:B)",
    ],
)
def test_blanks_case_and_commas_do_not_matter(text):
    directive = read_directive("omp", text)

    assert (directive.constructs, list(directive.clauses)) == (("parallel", "do"), CLAUSES)


@pytest.mark.parametrize(
    ("text", "constructs", "clauses"),
    [
        ("do simd simdlen(4)", ("do", "simd"), [("simdlen", "", "4")]),
        ("simd simdlen(4)", ("simd",), [("simdlen", "", "4")]),
        ("do ordered", ("do",), [("ordered", "", "")]),
        ("do linear(val(k):2)", ("do",), [("linear", "", "k")]),
        ("critical (Log)", ("critical",), [("name", "", "log")]),
        ("do private(a", ("do",), [("private", "", "a")]),
        ("do ))", ("do",), []),
    ],
)
def test_constructs_are_told_from_clauses(text, constructs, clauses):
    directive = read_directive("omp", text)

    assert (directive.constructs, list(directive.clauses)) == (constructs, clauses)


@pytest.mark.parametrize(("directive", "is_loaded"), [("!$omp parallel do", True), ("", False)])
def test_the_array_solver_is_loaded_only_for_parallel_loops(tree, directive, is_loaded):
    tree.write({"a.f90": f"real a(9)\n{directive}\ndo i = 2, 9\na(i) = a(i - 1)\nend do\nend\n"})
    prelude = "import atexit, sys; atexit.register(lambda: print('islpy' in sys.modules))"

    process = tree.start("check", ".", "--select", "race", prelude=prelude)
    output, _ = process.communicate()

    assert (process.returncode, output.split()[-1]) == (int(is_loaded), str(is_loaded))
