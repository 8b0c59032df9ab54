module rows
  implicit none
  private
  public :: scale, column, named, fresh, moving, watcher, seen, total
  integer :: seen, total = 0
contains
  subroutine scale(x, k, by)
    real, intent(inout) :: x
    integer, intent(in) :: k, by
    if (k == 3) return
    x = x*by + k
  end subroutine scale

  subroutine column(x, n)
    integer, intent(in) :: n
    real, intent(inout) :: x(0:n - 1)
    x(0) = sum(x) + size(x)
    x(1:) = 2*x(1:)
  end subroutine

  subroutine named(a, extra, k, last)
    real, intent(inout) :: a(:)
    real, intent(in), optional :: extra
    integer, value :: k
    integer, intent(out) :: last
    a(k) = helper(k) + size(a)
    last = k
  contains
    real function helper(k)
      integer, intent(in) :: k
      helper = k*k
    end function
  end subroutine

  subroutine fresh(k)
    integer, intent(in) :: k
    real, allocatable :: work(:)
    allocate (work(3))
    total = total + k
  end subroutine

  subroutine moving(x, j)
    real :: x
    integer :: j
    x = x + 1
    j = j + 1
  end subroutine

  subroutine watcher()
    total = total + seen
  end subroutine
end module

subroutine axpy(n, t, x, y)
  real x(*), y(n)
  if (t == 0) goto 99
  do i = 1, n
    y(i) = y(i) + t*x(i)
  end do
99 end

subroutine grow(x, k, is_odd, t)
  real :: x(0:k)
  logical :: is_odd
  double precision :: t
  if (is_odd) x(k) = sum(x) + real(t)
end subroutine

subroutine top(x, k)
  real :: x(k)
  x(1) = ubound(x, 1)
end subroutine

subroutine relay(x)
  real :: x(*)
  call axpy(2, 1.0, [1.0, 2.0], x)
end subroutine

subroutine generic_relay(x)
  interface either
    subroutine first(x)
      real :: x(*)
    end subroutine
    subroutine cell(x)
      real, intent(out) :: x
    end subroutine
  end interface
  real :: x(*)
  call either(x)
end subroutine

subroutine first(x)
  real :: x(*)
  x(1) = -1
end subroutine

subroutine shrink(n)
  n = n - 1
end subroutine

subroutine sized(k)
  real :: work(k)
  work = 1
  print *, sum(work)
end subroutine

subroutine pair(x, y)
  x = x + y
end subroutine

subroutine cell(x)
  real, intent(out) :: x
  x = 7
end

subroutine sheet(p, rows, t)  ! + moved `calls` to module `sheet_state`
  integer :: rows
  real, intent(inout) :: p(rows, 0:2)
  double precision, intent(in) :: t
  integer :: calls = 0
  calls = calls + 1
  p = p + real(t)
  call axpy(rows, 1.0, p(1, 0), p(1, 2))
  print *, calls, sum(p(:, 1:))
end subroutine

program main
  use rows
  implicit none
  real :: a(10), b(5, 4), v(5)
  real, allocatable :: never(:)
  integer, parameter :: dp = kind(1d0)
  real :: c(2, 0:2, 4) = 1, h = 0.25
  integer :: i, j, n, last, none
  a = [(i, i = 1, 10)]
  b = 1; v = 2; last = -1
  n = 10; none = nint(a(1)) - 1
  do i = 2, n  ! + scale_loop
    call scale(a(i), i, 2)
  end do
  do i = n - 1, 1, -3  ! + scale_loop_2
    ! backwards
    call scale(a(i + 1), 2*i - n, by=3)
  end do
  print *, i, a
  do j = 1, 4  ! + column_loop
    call column(b(:, j), 3)
  end do
  do j = 2, 4, 2  ! + axpy_loop
    call axpy(4, 0.5, v, b(2, j))
  end do
  do i = 1, 5  ! + named_loop
    call named(v, last=last, k=i)
  end do
  do i = 1, none  ! + named_loop
    call named(never, 1.0, i, last)
  end do
  print *, i, last, v, b
  do i = 1, n  ! + shrink_loop
    call shrink(n)
  end do
  do 10 j = 1, 4
    do 10 i = 1, 5  ! + cell_loop
10    call cell(b(i, j))
  print *, n, b
  do i = 1, 3  ! - gets a new `work`
    call fresh(i)
  end do
  j = 1
  do i = 1, 3  ! - may change `j`
    call moving(a(j), j)
  end do
  do seen = 1, 3  ! - may reach its index
    call watcher
  end do
  do i = 1, 3  ! - in a declaration
    call sized(i)
  end do
  do i = 2, 10  ! - may overlap
    call pair(a(i), a(i - 1))
  end do
  do i = 1, 3  ! - varies in a way
    call cell(a(i*i))
  end do
  do j = 1, 3  ! + sheet_loop
    call sheet(c(1, 0, j + 1), 2, dble(j)*h + 0.1_dp)
  end do
  call sheet(c, 2, 1d0)
  do j = 1, 2  ! + sheet_loop_2
    call sheet(c(:, :, j), 2, 1d0)
  end do
  do j = 1, 2  ! - varies in a way
    call sheet(c(1, 0, j), 1, 1d0)
  end do
  do i = 1, size(b, 1)  ! + column_loop_2
    call column(b(i, :), size(b, 2))
  end do
  do i = 1, 3  ! - may change `never`
    call renew(never, allocated(never))
  end do
  do i = 1, 9  ! + grow_loop
    call grow(a, i, mod(i, 2) == 1, real(i, kind=dp))
  end do
  do i = 1, 3  ! - needs that bound
    call top(a, i)
  end do
  do i = 1, 5  ! + pair_loop
    call pair(b(i, 1), b(i, 2))
  end do
  do j = 1, 4  ! + relay_loop
    call relay(b(2, j))
  end do
  do j = 1, 4  ! - more than single elements
    call generic_relay(b(4, j))
  end do
  do i = 1, 2  ! - does more than call `pair`
    call pair(a(i), h)
    h = a(i)
  end do
  print *, a, b, total, c
contains
  subroutine renew(x, has_one)
    real, allocatable :: x(:)
    logical :: has_one
    if (.not. has_one) allocate (x(2))
  end subroutine
end program
