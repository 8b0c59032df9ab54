module settings
  integer :: factor = 3
contains
  subroutine scaled(k)
    k = k * factor
  end subroutine scaled
end module settings

program threads
  use settings
  integer :: a(2000)
  !$omp parallel do default(none) shared(a) num_threads(4)
  do i = 1, 2000
    call triangle(i, a(i)) ! +
    a(i) = a(i) + halved(i) ! +
  end do
  !$omp parallel do private(factor) num_threads(2)
  do i = 1, 2000
    factor = 0
    call scaled(a(i)) ! - directive in the caller
  end do
  call guarded(a) ! - directive at line
  print *, sum(a / 100)
end program threads

subroutine triangle(n, total)
  integer :: total
  m = 0
  do k = 1, n
    m = m + k
  end do
  total = m
end subroutine triangle

function halved(n)
  m = n
  halved = m / 2
end function halved

subroutine guarded(a)
  integer :: a(2000)
  !$omp parallel do
  do i = 1, 2000
    a(i) = a(i) + 1
  end do
end subroutine guarded
