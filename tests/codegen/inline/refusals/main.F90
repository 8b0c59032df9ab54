#define STEADY 3
#ifndef LOOSE
#define LOOSE 4
#endif
program refusals
  use guarded
  implicit none
  integer, external :: factorial, next, doubled
  type(box) :: b
  type(node), target :: first, second
  type(node), pointer :: p
  integer :: i, k, max, a(3, 3)
  k = 0
  a = 1
  max = 2
  first%next => second
  p => first
  print *, factorial(4) ! - recursive
  call counter ! - keeps `calls` between calls
  call overlay ! - EQUIVALENCE
  call entered ! - ENTRY
  call open_box(b) ! - private component `content`
  call tick ! - `ticks` of `guarded`, which is private
  call raise ! - protected `level`
  call advance(p%value, p) ! - pointer that the call may change
  call larger(k) ! - intrinsic `max`
  call optional_code(k) ! - cpp definitions
  call add_to(k, LOOSE) ! - cpp definitions
  call add_to(k, STEADY) ! +
  call whole(a(2, 1), a(1, 1)) ! - reshaped
  call mixed(k) ! +
  i = k + next(k) ! - changes what the rest
  print *, (doubled(i), i=1, 2) ! - implied DO
  if (k < 0 .and. next(i) > 0) k = 0 ! - may not need
  include 'body.inc'
  print *, k, max, first%value, second%value, a, level
end program refusals

recursive integer function factorial(n) result(r)
  r = 1
  if (n > 1) r = n * factorial(n - 1) ! - recursive
end function factorial

subroutine counter
  integer :: calls = 0
  calls = calls + 1
end subroutine counter

subroutine overlay
  equivalence (i, x)
  i = 0
  print *, x
end subroutine overlay

subroutine entered
  entry other_way
end subroutine entered

subroutine larger(k)
  k = max(k, 1)
end subroutine larger

subroutine optional_code(k)
#ifdef EXTRA
  k = k + 100
#endif
end subroutine optional_code

subroutine add_to(k, n)
  k = k + n
end subroutine add_to

subroutine add_one(k)
  k = k + 1
end subroutine add_one

subroutine whole(x, k)
  integer :: x(4)
  x = 0
  k = 5
end subroutine whole

subroutine mixed(k)
  common /pun/ n
  n = 0
  call punned ! - no member like its `x`
  k = k + n
end subroutine mixed

subroutine punned
  common /pun/ x
  x = 0
end subroutine punned

integer function next(k)
  k = k + 1
  next = k
end function next

integer function doubled(k)
  doubled = k
  doubled = doubled + k
end function doubled
