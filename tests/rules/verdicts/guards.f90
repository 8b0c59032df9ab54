! Verdicts that rest on a guard, on a condition, or on all the calls of a procedure.
subroutine solve(a, n, m)
  real :: a(100, *), w(100)
  do j = 1, n  != conditional if(n <= m) private(i, w)
    do i = 1, m  != parallel
      w(i) = a(i, j)
    end do
    do i = 1, n  != parallel
      w(i) = 2 * w(i)
      a(i, j) = w(i)
    end do
  end do
end subroutine
subroutine columns(a, n)
  real :: a(10, n)
  common /scratch/ w(10)
  do j = 1, n  != parallel lastprivate(w) threadprivate(w)
    call load(a(1, j))
    a(:, j) = w(10:1:-1)
  end do
end subroutine
subroutine load(x)
  real :: x(10)
  common /scratch/ w(10)
  w = x
end subroutine
subroutine packs(a, b, n, is_wanted)
  real :: a(*), b(n)
  logical :: is_wanted
  k = 0
  do i = 1, n  != parallel induction(k)
    if (is_wanted) then
      k = k + 2
      a(k) = b(i)
    end if
  end do
end subroutine
subroutine twice(x, y)
  real :: x(20), y(20)
  call copy(x(1:5), y(11:15), 5)
  call copy(x(2:10), y(1:9), 9)
end subroutine
subroutine copy(x, y, n)
  real :: x(n), y(n)
  do i = 1, n  != serial true-dependence(x)
    x(i) = y(i)
  end do
end subroutine
subroutine same(b)
  real :: b(20)
  call twice(b, b)
end subroutine
subroutine flags(a, n, found, ok)
  real :: a(n)
  logical :: found, ok
  do i = 1, n  != parallel reduction(.or.:found, .and.:ok)
    if (a(i) < 0) found = .true.
    if (a(i) > 9) ok = .false.
  end do
  do i = 1, n  != serial output-dependence(found)
    if (a(i) < 0) found = .true.
    if (a(i) > 9) found = .false.
  end do
  do i = 1, n  != serial true-dependence(found)
    if (a(i) < 0) found = .true.
    if (found) a(i) = 0
  end do
end subroutine
subroutine after_timers(a, w, m, is_timed)
  real :: a(100, m), w(100)
  logical :: is_timed(8)
  common /sizes/ n
  if (is_timed(1)) call tick
  if (is_timed(2)) call tick
  if (is_timed(3)) call tick
  if (is_timed(4)) call tick
  if (is_timed(5)) call tick
  if (is_timed(6)) call tick
  if (is_timed(7)) call tick
  do j = 1, m  != parallel firstprivate(w) lastprivate(w) private(i)
    do i = 1, n  != parallel
      w(i) = a(i, j)
    end do
    do i = 2, n  != parallel
      a(i, j) = w(i) - w(i - 1)
    end do
  end do
end subroutine

! A test must not multiply in 32 bits what the code multiplies in 64.
subroutine long_products(a, n, rows, columns, length)
  integer :: a(n), rows, columns
  integer(8) :: length
  do i = 1, n  != serial io
    if (int(rows, 8)*columns > 0) print *, i
    a(i) = i
  end do
  do i = 1, n  != conditional if(columns*length <= 0)
    if (length*columns > 0) print *, i
    a(i) = i
  end do
end subroutine

subroutine short_products(a, n, rows, columns)
  integer :: a(n), rows, columns
  do i = 1, n  != conditional if(columns*rows <= 0)
    if (rows*columns > 0) print *, i
    a(i) = i
  end do
end subroutine
