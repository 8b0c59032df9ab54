module kernels
  implicit none
  private
  public :: bounds, longer, plane, both, pass, spill, halves, total, g, spy, mean, flat
  real :: g(10)
contains
  subroutine bounds(x, n)
    integer, intent(in) :: n
    real, intent(inout) :: x(0:n - 1)
    print *, lbound(x), ubound(x), size(x), x(0)
    x = x + 1
  end subroutine

  subroutine longer(n, x, y)
    integer, intent(in) :: n
    real, dimension(n) :: x, y
    x = x + sum(y(2:))
    print *, size(x), x(::2)
  end subroutine

  subroutine plane(x, rows, columns)
    integer, intent(in) :: rows, columns
    real :: x(rows, columns)
    x(rows, columns) = sum(x(:, 1)) + sum(x)
  end subroutine

  subroutine both(x, y, n)
    integer :: n, i
    real :: x(*), y(*)
    do i = 1, n
      x(i) = x(i) + y(i)
    end do
  end subroutine

  subroutine pass(x, n)
    integer :: n
    real :: x(n)
    call halves(x, n)
    x(1) = -x(1)
  end subroutine

  recursive subroutine halves(x, n)
    integer :: n
    real :: x(n)
    if (n == 1) then
      x = 2*x
    else
      call halves(x(:n/2), n/2)
      call halves(x(n/2 + 1:), n - n/2)
    end if
  end subroutine

  subroutine spill(x)
    real :: x(*)
    call halves(x(2), 2)
  end subroutine

  subroutine flat(x, rows, columns)
    integer :: rows, columns, i
    real :: x(rows, columns)
    do i = 1, rows*columns
      x(i, 1) = x(1, columns)
    end do
  end subroutine

  subroutine total(x, n)
    integer :: n
    real :: x(n)
    print *, sum(x)
  end subroutine

  subroutine spy(x)
    real :: x(5)
    x(1) = 0
    print *, g(1)
  end subroutine

  real function mean(x, n)
    integer, intent(in) :: n
    real, intent(in) :: x(n)
    mean = sum(x)/n
  end function
end module

program main
  use kernels
  implicit none
  real, target :: a(20), b(20), c(6, 6)
  real, pointer :: p(:), q(:)
  real :: m
  integer :: i, rows
  a = [(i, i = 1, 20)]; b = 2*a; g = 1
  c = reshape([(i, i = 1, 36)], [6, 6])
  call bounds(a(1:20:2), 4)  ! + bounds_strided
  p => b(20:1:-3)
  call bounds(p, 3)  ! + bounds_strided
  call longer(4, a(::3), p)  ! + longer_strided
  call plane(c(1:6:2, :), 3, 4)  ! + plane_strided
  p => c(1, :); q => c(2, :)
  call pass(a(2:20:2), 7)  ! + pass_strided
  call both(a(1:20:2), a(2:20:2), 10)  ! + both_strided
  m = mean(c(3, :), 5)  ! + mean_strided
  print *, mean(p, 6)  ! + mean_strided
  if (mean(p, 2) > 0) m = mean(p, 3) + mean(q, 4)  ! + mean_strided
  do i = 2, 6
    call both(c(i, :), c(i - 1, :), 6)  ! + both_strided
  end do
  call both(a(1:7:2), a(11:20:3), 4)  ! + both_strided
  print *, 'copies from here on'
  rows = 2
  call plane(c(1:6:2, :), rows, 4)  ! + plane_strided
  call both(a(3:20:2), a(1:20:2), 9)  ! - may overlap
  call both(c(rows, 2:), c(2, :), 5)  ! + both_strided
  call both(c(rows, 2:), c(rows, :), 5)  ! - may overlap
  call spill(a(1:20:4))  ! - sequence association at line
  call total(c(1:6:2, :), 18)  ! - rank or type
  call total(a([3, 1]), 2)  ! - vector subscript
  call flat(c(1:6:2, :), 3, 1)  ! - may rely on sequence association
  call spy(g(1:10:2))  ! - may overlap
  call total(a(2:5), 4)
  print *, a, b, c, m, g
end program
