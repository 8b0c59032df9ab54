subroutine sums_without_openmp(a, n, total)
#ifdef _OPENMP
  use omp_lib
#endif
  integer :: n, i
  real :: a(n), total, part
  !$omp parallel do
  do i = 1, n  ! error: race on `total`: the write at configured.F90:9 and the read at configured.F90:9 meet: iteration 1 writes total, iteration 2 reads it. Add `reduction(+:total)`.
    total = total + a(i)
  end do
  part = 0
  !$omp parallel do reduction(+:part)
  do i = 1, n  ! warning: possible race on `total`: the write at configured.F90:17 and the read at configured.F90:17 meet: iteration 1 writes total, iteration 2 reads it. The region tests `_OPENMP`; analyze it with -D _OPENMP=201511.
#if defined(_OPENMP)
    part = part + a(i)
#else
    total = total + a(i)
#endif
  end do
  total = total + part
end
