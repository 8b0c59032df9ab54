"""OpenMP moves the compiler's temporary arrays of constant size to the stack."""

from tests.codegen.test_parallelize import build, output, transformed

DATA = """\
module fields
  integer, parameter :: n = 1048576
  real :: a(n), b(n), square(1024, 1024), row(1024)
  real, allocatable :: grown(:)
  integer :: order(n)
end module
"""
MEGABYTES = {
    "a = a + b": 0,
    "a = a/sum(a)": 0,
    "a = b(order)": 0,
    "a = cshift(b, 1)": 0,
    "a(1:k) = a(k:1:-1)": 0,
    "grown = grown + cshift(grown, 1)": 0,
    "square(:, k) = square(:, k) + cshift(square(:, 1), 1)": 0,
    "square(:, :) = 2*square": 0,
    "a = a(n:1:-1)": 4,
    "a(:n/2) = a(order(:n/2))": 2,
    "a = b + cshift(b + b, 1)": 8,
    "a = [(k, k = 1, n)]": 4,
    "grown = [a, b]": 8,
    "square = transpose(square)": 4,
    "square = square + spread(row, 1, 1024)": 4,
    "call use(a + b)": 4,
}
PROGRAM = """\
program shifting
  use fields
  integer :: total(8)
  a = 1
  do i = 1, 8
    total(i) = sum(cshift(a, i))
  end do
  do i = 1, 8
    total(i) = total(i) + i
  end do
  a = a(n:1:-1)
  print *, total
end program
"""


def test_their_sizes(tree):
    tree.write({"a.f90": DATA + "\n".join(["use fields", *MEGABYTES, "end"])}).analyze()

    texts = dict(tree.evaluator.table("statement_text").rows)
    rows = tree.evaluator.table("written.temporaries").rows

    expected = {text: size for text, size in MEGABYTES.items() if size}
    assert {texts[id_]: kilobytes // 1024 for id_, kilobytes in rows} == expected


def test_a_loop_with_a_large_one_is_declined_and_the_account_warns_of_others(tree):
    outcome, changed = transformed(tree.write({"a.f90": DATA + PROGRAM}), 0)

    assert [(each.location.line, each.text) for each in outcome.declined] == [
        (11, "each thread may need 4096 kB of stack for a temporary array at a.f90:12")
    ]
    assert [each.location.line for each in outcome.changed] == [14]
    assert any("may take 4096 kB of stack" in each for each in outcome.advice)
    build(tree.write(changed).folder, "gfortran", ["a.f90"], "-fopenmp")
    assert output(tree.folder, 3).split()[0] == "1048577"
