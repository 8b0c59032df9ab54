subroutine tree(a, i)
  real :: a(4)
  !$omp single &
  !$omp private(i)
  if (i > 0) a(i) = -1.0d-3 * &
      abs(a(1))**2
  !$omp end single
end
