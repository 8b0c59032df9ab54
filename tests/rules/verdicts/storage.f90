module kernels
  type :: field
    integer :: n
    real :: values(10)
    real, allocatable :: u(:)
    real, pointer :: p(:), q(:)
  end type
  type(field) :: state
contains
  subroutine add_apart(x, y, n)
    real :: x(n), y(n)
    do i = 1, n - 1  != parallel
      x(i) = y(i + 1)
    end do
  end subroutine
  subroutine add_same(x, y, n)
    real :: x(n), y(n)
    do i = 1, n  != parallel
      x(i) = y(i)
    end do
    do i = 1, n - 1  != serial anti-dependence(x)
      x(i) = y(i + 1)
    end do
  end subroutine
  subroutine add_shifted(x, y, n)
    real :: x(n), y(n)
    do i = 1, n  != serial true-dependence(x)
      x(i) = y(i)
    end do
  end subroutine
  subroutine of_component(x)
    real :: x(10)
    do i = 1, 10  != parallel
      x(i) = state%n
    end do
  end subroutine
  subroutine clear(x, m)
    real :: x(m)
    x = 0
  end subroutine
  subroutine clear_row(x, n, stride)
    integer :: stride
    real :: x(*)
    do i = 1, n  != parallel
      x(1 + (i - 1) * stride) = 0
    end do
  end subroutine
  subroutine reshapes(a, cube, lda, m, n)
    real :: a(lda, *), cube(m, n, *)
    do j = 1, n  != conditional if(m <= lda)
      call clear(a(1, j), m)
    end do
    do j = 1, n  != parallel
      call clear(a(1, j), lda)
    end do
    do i = 1, m  != parallel
      if (lda > 0) call clear_row(a(i, 1), n, lda)
    end do
    do k = 1, n  != parallel
      call clear(cube(1, 1, k), m * n)
    end do
    do j = 1, n  != serial output-dependence(a)
      call clear(a(1, j), 2 * lda)
    end do
  end subroutine
  subroutine look(f)
    type(field) :: f
    t = sum(f%values)
  end subroutine
end module
subroutine halves
  common /cut/ low(5), high(5)
  integer :: low, high
  do i = 1, 5  != parallel
    low(i) = i
    call whole(i + 5)
  end do
  do i = 1, 4  != serial true-dependence(all, high)
    high(i) = high(i) * 2
    call whole(i + 6)
  end do
  print *, low, high
end
subroutine whole(i)
  integer :: all
  common /cut/ all(10)
  all(i) = all(i) * 3
end
program driver
  use kernels
  real, target :: a(20), b(20), c(10, 10), t(20)
  real :: e(11), shifted(10)
  real, pointer :: p(:)
  type(field) :: f, many(5)
  equivalence (e(2), shifted(1))
  read *, n, m, lda, a, b, e
  call add_apart(a(1), a(11), 10)
  call add_same(a, a, n)
  call add_shifted(a(2), a(1), n)
  call of_component(state%values)
  call reshapes(c, b, lda, m, n)
  do i = 1, 10  != serial true-dependence(e, shifted)
    shifted(i) = e(i)
  end do
  do i = 1, 10  != parallel
    shifted(i) = e(i + 1)
  end do
  allocate (f%u(n), f%p(n), f%q(n))
  do i = 1, size(f%u) - 1  != parallel
    f%u(i) = f%values(i) + size(f%u) + f%n
    f%p(i) = f%q(i + 1)
  end do
  do i = 1, 10  != serial true-dependence(f)
    f%values(i) = 0
    call look(f)
  end do
  do i = 1, 5  != parallel
    many(i)%values = 0
    call look(many(i))
  end do
  p => t(2:)
  do i = 1, 10  != parallel
    p(i) = b(i)
  end do
  do i = 1, 10  != serial true-dependence(p)
    p(i) = t(i)
  end do
  associate (column => c(:, 2))
    do i = 1, 9  != parallel
      column(i) = c(i + 1, 1)
    end do
    do i = 1, 9  != serial anti-dependence(c)
      column(i) = c(i + 1, 2)
    end do
  end associate
  print *, a, b, c, e, t, f%u, f%values, many(1)%values, state%values
end

! Only the PUBLIC statement declares `tally`.
module barely_declared
  public :: tally
end module

subroutine doubles_tally(i)
  use barely_declared
  tally = 2*tally + i
end subroutine

subroutine shares_tally
  do i = 1, 9  != serial true-dependence(tally)
    call doubles_tally(i)
  end do
end subroutine
