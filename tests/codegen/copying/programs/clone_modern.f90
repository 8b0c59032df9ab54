module kinds
  integer, parameter :: wp = kind(1d0), fast = 2
end module

module shapes
  use kinds
  implicit none
  private
  public :: area, report, outer, counter, stamp, box
  interface report
    module procedure report_real
  end interface
  type box
  contains
    procedure, nopass :: go => outer
  end type
contains
  pure real(wp) function area(r, shape)
    real(wp), intent(in) :: r
    character(*), intent(in) :: shape
    area = r*r
    if (shape == 'disc') area = 3*area
  end function area

  subroutine report_real(x, level, note)
    real(wp), intent(in) :: x
    integer, intent(in) :: level
    integer, intent(in), optional :: note
    if (level > 0 .and. x > 0) print *, 'loud', level
    if (present(note)) print *, note
    print *, x
  end subroutine

  subroutine outer(x, mode)
    real(wp), intent(inout) :: x
    integer, intent(in) :: mode
    x = x + 1
    call inner(x, mode + 1)
  end subroutine

  subroutine inner(x, mode)
    real(wp), intent(inout) :: x
    integer, intent(in) :: mode
    if (mode == fast) x = 2*x
    if (mode /= 1) x = x + 12/(mode - 1)
  end subroutine

  subroutine stamp(up)
    logical, intent(in) :: up
    real(wp) :: x = 0
    if (up) x = x + 1
  end subroutine

  subroutine counter(up)  ! + moved `total` to module `shapes`
    logical, intent(in) :: up
    integer :: total = 0
    if (up) total = total + 1
    print *, total
  end subroutine
end module

module facade
  use shapes, only: measure => area, report
end module

recursive function power(base, n, negate) result(value)
  use kinds, only: wp, fast
  implicit none
  real(wp), intent(in) :: base
  real(wp) :: value
  integer :: n, unused
  logical :: negate
  value = 1
  if (n > 0) value = base*power(base, n - 1, negate)
  if (negate) value = -value
end function

recursive subroutine walk(depth, loud, by)
  integer, value :: depth
  logical :: loud
  integer, optional :: by
  if (loud) print *, depth, present(by)
  if (depth > 0) call walk(depth - 1, loud)
end subroutine

subroutine table(k, x)
  real :: values(3) = [1, 2, 3]
  real, save :: work
  work = values(2)
  select case (k)
  case (1, 3:5)
    x = x + work*k
  case default
    x = x - k
  end select
end subroutine

subroutine changes(k)
  k = k + 1
  if (k > 1) print *, k
end subroutine

subroutine shift(a, n, k)
  real :: a(*)
  do i = 1, n
    a(i + k) = a(i) + 1
  end do
end subroutine

subroutine host(x, twice)
  logical :: twice
  if (twice) call add(x, 1)  ! + add_how1
  call add(x, 2)  ! + add_how2
contains
  subroutine add(y, how)
    integer :: how
    if (how == 1 .or. twice) y = y + 1
    if (how == 2) y = 2*y
  end subroutine add
end subroutine host

subroutine twins(j, k)
  j = 0
  if (k > 0) print *, 'positive'
end subroutine

program main
  use kinds
  use facade, only: measure, report
  use shapes, only: outer, counter, stamp, box
  implicit none
  interface
    recursive function power(base, n, negate)
      import wp
      real(wp) :: power
      real(wp), intent(in) :: base
      integer :: n
      logical :: negate
    end function
    recursive subroutine walk(depth, loud, by)
      integer, value :: depth
      logical :: loud
      integer, optional :: by
    end subroutine
  end interface
  real(wp) :: x
  real :: y, a(300)
  integer :: k, m
  type(box) :: b
  x = 2; y = 1; a = 1
  print *, measure(x, 'disc') + measure(x, 'square')  ! + area_
  call report(x, 1)  ! + report_real_clone
  call report(level=2, x=x, note=7)  ! + report_real_clone
  call report(x, 0)  ! + report_real_level0
  call outer(x, 0)  ! + outer_mode0
  if (x > 0) call outer(x, fast)  ! + if `fast == 2`
  call b%go(x, 1)  ! - through a binding
  call counter(.true.)  ! + counter_up
  call counter(x > 0)
  call counter(.false.)  ! + counter_noup
  call stamp(.true.)  ! - `x` has another use
  print *, power(x, 3, .true.)  ! + power_negate
  call walk(2, by=1, loud=.true.)  ! + walk_loud
  call table(1, y)  ! + table_clone
  call table(4, y)  ! + table_clone
  m = 2
  m = 3*m
  call table(m + 1, y)  ! + if `m + 1 == 7`
  print *, x, y, measure(x, 'disc'), power(x, 2, m > 0)  ! + area_
  k = 1
  call changes(k)
  k = 1
  call twins(k, k)
  call shift(a, 100, 100)  ! + shift_clone`, which settles a loop's verdict
  call shift(a, 100, 150)  ! + shift_clone
  call shift(a, nint(y) + 50, nint(a(1)))
  call host(y, .true.)  ! + host_twice
  call host(y, y < 0)
  print *, x, y, k, sum(a)
end program
