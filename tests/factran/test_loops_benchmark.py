from pathlib import Path

SERIAL = """\
subroutine work(a, b, n)
  real a(n), b(n)
  do 10 i = 1, n
    b(i) = 0
10 continue
  do i = 1, n
    a(i) = a(1) * b(i) + 1
  end do
  do i = 1, n
    a(i) = sqrt(a(i))
  end do
end
"""

OPENMP = """\
subroutine work(a, b, n)
  real a(n), b(n)
  !$omp parallel do
  do i = 1, n
    call something_else(n)
  end do
  !$omp parallel
  !$OMP DO
  DO I=1,N
    a(i) = first * b(i) + 1
  end do
  !$omp end do
  do i = 2, n
  end do
  !$omp do schedule(static)
  do 20 i = 1, size(a)
    a(i) = sqrt(a(i))
20 continue
  !$omp end parallel
end
"""


def test_loops_are_paired_by_their_text_and_body(make_tree, capsys, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    from benchmarks.openmp_loops import report

    serial, openmp = make_tree(), make_tree()
    serial.write({"s.f90": SERIAL}).analyze()
    openmp.write({"s.f90": OPENMP}).analyze()

    report(serial.evaluator, openmp.evaluator)

    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[3:6] == [
        "s.f90 4 work do i = 1, n",
        "(1 row)",
        "Missed: s.f90:6: work: do i = 1, n",
    ]
    assert "dependence on `a`" in lines[6]
    assert lines[7:] == [
        "3 parallelized, 2 in the serial tree: 1 parallel, 0 conditional, 1 missed"
    ]
