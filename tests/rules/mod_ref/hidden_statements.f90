! Text that is missing, and formats that evaluate expressions.
subroutine in_loop(a, b)
  implicit none
  real :: a(9), b
  integer :: i
  do i = 1, 9
    a(i) = 0
    include 'step.inc'
  end do
end
subroutine whole_body(a)
  real :: a
  include 'body.inc'
  return
end
subroutine declares_only(a, b)
  real :: a, b
  include 'names.inc'
  a = b
end
subroutine stub(a)
  include 'mpif.h'
end
subroutine settings(unit)
  use absent
  integer :: unit
  read (unit, group)
end
subroutine inquires(n)
  use absent, only: table, scale
  integer :: n
  integer, parameter :: length = size(table)
  real(kind(scale)) :: x
  table(n) = 0
  scale = 1
end
subroutine widths(a, n)
  write (*, 10) a
  write (*, 20) a
  write (*, '(<n>f6.1)') a
  write (*, '("<", f6.1)') a
10 format (<n>f6.1)
20 format (1x3h<n>, '<', f6.1)
end
subroutine resets(a)
  type box
    include 'parts.inc'
  end type
  type(box), intent(out) :: a
end
