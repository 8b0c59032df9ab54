subroutine sweepxx(a, n, s)
  !$ use omp_lib
  real :: a(n, n), s, t, b(8, 8)
  common /workxx/ w(10)
  !$omp threadprivate(/workxx/)
  !hpf$ processors p(2, 2)
  !hpf$ template grid(0:8, 8)
  !hpf$ distribute grid(block(4), cyclic(2)) onto p
  !hpf$ align b(i, j) with grid(2*i - 1, j)
  !hpf$ dynamic :: b
  !$ integer :: me
  !$omp parallel default(none) shared(a, n, s) private(t, me) if (parallel: n > 10) copyin(w)
  !$ me = omp_get_thread_num()
  !$omp do collapse(2) schedule(static, 4) &
  !$omp & reduction(+: s) lastprivate(conditional: t)
  do j = 1, n
    do i = 1, n
      t = a(i, j)
      s = s + t
    end do
  end do
  !$omp end do nowait
  !$omp critical (log)
  s = s + 1
  !$omp end critical (log)
  !$omp sections
  !$omp section
  !$omp atomic update
  s = s*2
  !$omp end sections
  !$omp end parallel
  !hpf$ realign b(i, *) with grid(i, 1)
  !hpf$ independent, new(t), reduction(s)
  do i = 2, n
    a(i, 1) = a(i - 1, 1) + u  ! factran: ignore uninitialized
  end do
  !$omp simd linear(val(k):2) safelen(4)
  do i = 1, n
    a(i, 2) = b(1, 1)
  end do
end subroutine
