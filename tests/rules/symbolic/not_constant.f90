! Each of these arguments looks constant, and is not.
module sinks
  integer :: global
  type :: box
    integer :: n
  end type
contains
  subroutine take(aliased, pointed, overlaid, looped, input, branched, hosted, copied)
    integer :: aliased, pointed, overlaid, looped, input, branched, hosted, copied
  end subroutine
  subroutine both(a, b)
    integer :: a, b
    a = 1
    b = 2
  end subroutine
  subroutine halves(pair)
    integer :: pair(2)
    pair(2) = 0
  end subroutine
  subroutine take_more(second, by_unknown, by_function, maybe)
    integer :: second, by_unknown, by_function
    optional :: maybe
  end subroutine
  integer function bump(n)
    n = n + 1
    bump = 0
  end function
end module
module counted
  integer :: calls = 0
contains
  impure elemental subroutine number(x)
    integer, intent(out) :: x
    x = calls
    calls = calls + 1
  end subroutine
end module
program driver
  use sinks
  use counted
  integer, target :: pointed
  integer, pointer :: p
  integer :: aliased, overlaid, other, branched, hosted, first, second
  type(box) :: b, c
  equivalence (overlaid, other)
  common /c/ first, second
  external halves_of
  integer :: numbered(3)
  read *, n, c
  call number(numbered)
  call both(aliased, aliased)
  pointed = 1
  p => pointed
  p = n
  overlaid = 1
  other = n
  looped = 1
  do i = 1, n
    looped = 2
  end do
  input = 1
  read *, input
  branched = 1
  if (n > 0) branched = 2
  hosted = 1
  call inner
  b%n = 1
  b = c
  call take(aliased, pointed, overlaid, looped, input, branched, hosted, b%n)
  second = 1
  call halves_of(first)
  global = 1
  call elsewhere
  k = 1
  if (n > 0 .and. bump(k) > 0) continue
  call take_more(second, global, k, 1)
  call take_more(second, global, k)
contains
  subroutine inner
    hosted = n
  end subroutine
end
subroutine halves_of(pair)
  integer :: pair(2)
  pair(2) = 0
end
