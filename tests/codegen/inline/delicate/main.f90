! Bodies that would not compile, or not do the same, if they were copied as they stand.
module bodies
  implicit none
contains
  subroutine greets(s)
    character(*) :: s
    if (len(s) >= 5) print *, s(1:5) == 'hello'
    if (len(s) == 1) print *, ichar(s)
  end subroutine greets

  subroutine code_of(k, s)
    integer :: k
    character(*), optional :: s
    if (k > 0 .and. present(s)) k = ichar(s)
  end subroutine code_of

  subroutine triple(n, x)
    integer :: n
    real :: x(n)
    if (n /= 3) return
    x = [1, 2, 3]
  end subroutine triple

  subroutine copy(x, y)
    real :: x(:), y(:)
    if (size(x) == size(y)) x = y
  end subroutine copy

  subroutine spacing_of(x)
    real :: x(:)
    if (size(x) > 1) print *, 1.0 / (size(x) - 1)
  end subroutine spacing_of

  subroutine hand_on(x)
    real :: x(:)
    if (size(x) >= 3) call once(x) ! - keeps `calls`
  end subroutine hand_on

  subroutine once(x)
    real :: x(3)
    integer :: calls = 0
    calls = calls + 1
    x = calls
  end subroutine once

  subroutine narrow(n, small)
    integer :: n
    integer(1) :: small
    if (n < 100) small = n
    if (n < 100) print *, n * 20000000
  end subroutine narrow

  subroutine rotate(x)
    real :: x(3), u(size(x))
    integer, parameter :: last = ubound(x, 1), n = size(x)
    real(kind(u)) :: first
    u = x
    first = u(1)
    x(:n - 1) = u(2:)
    x(last) = first
  end subroutine rotate

  subroutine third(x)
    double precision :: x
    real(kind(x)) :: part
    real(kind(x)), parameter :: nudge = epsilon(x)
    part = x / 3
    x = part + nudge
  end subroutine third

  subroutine rounds_up(x)
    use ieee_arithmetic
    real :: x
    call ieee_set_rounding_mode(ieee_up)
    x = x / 3
  end subroutine rounds_up

  integer function ratio(a, b)
    integer :: a, b
    ratio = a / b
    ratio = ratio + 1
  end function ratio

  pure subroutine trusting(x)
    real, intent(inout) :: x
    interface
      pure subroutine unproved(x)
        real, intent(inout) :: x
      end subroutine unproved
    end interface
    call unproved(x) ! - only its interface says
  end subroutine trusting

  subroutine hands_over(f)
    procedure(greets) :: f
    call tries(f) ! +
  end subroutine hands_over

  subroutine tries(f)
    procedure(greets) :: f
    call f('x')
  end subroutine tries
end module bodies

program delicate
  use bodies
  real :: a(5) = [1, 2, 3, 4, 5], pair(2) = 6, single(1) = 7
  double precision :: z(2) = 1
  character(3) :: word = 'abc'
  integer(1) :: small = 1
  k = 1
  call greets(word) ! +
  call greets('hello there') ! +
  call code_of(k) ! +
  call triple(2, pair) ! +
  call copy(a, pair) ! +
  call copy(a(4:), pair) ! +
  call spacing_of(single) ! +
  call hand_on(pair) ! - larger array
  call narrow(1000, small) ! +
  do i = 1, 2
    call rotate(a(i)) ! +
    associate (q => z(i))
      call third(q) ! +
    end associate
  end do
  call rounds_up(a(1)) ! - floating-point status
  if (k /= 0 .and. ratio(6, k) > 1) print *, k ! - may not need
  call hands_over(greets) ! +
  print *, a, pair, z, small
end program delicate
