module kinds
  use iso_fortran_env
  implicit none
  integer, parameter :: wp = real64
end module kinds

module vectors
  use kinds, only: wp
  implicit none
  private
  public :: vector, operator(.dot.), length, made
  integer :: made = 0
  real(wp), parameter :: hidden_scale = 2.0_wp, offset = hidden_scale / 4
  type :: vector
    real(wp) :: x = 1, y = 2
    real(wp), allocatable :: history(:)
  contains
    procedure :: stretch
  end type vector
  interface operator(.dot.)
    module procedure dot
  end interface
  interface length
    module procedure length_of
  end interface
contains
  pure function dot(a, b)
    type(vector), intent(in) :: a, b
    real(wp) :: dot
    dot = a%x * b%x + a%y * b%y
  end function dot

  function length_of(a) result(r)
    type(vector), intent(in) :: a
    real(wp) :: r
    made = made + 1
    r = sqrt(a .dot. a) ! +
  end function length_of

  subroutine stretch(self, by)
    class(vector), intent(inout) :: self
    real(wp), intent(in), optional :: by
    if (present(by)) then
      self%x = self%x * by
    else
      self%x = self%x * hidden_scale + offset
    end if
  end subroutine stretch
end module vectors

module tools
  use kinds
  use vectors, only: vec => vector
  implicit none
  integer :: i = 42
contains
  subroutine bounds(a)
    real(wp), intent(inout) :: a(0:)
    a(0) = -a(ubound(a, 1))
    a(1:) = a(1:) + 1
    print *, lbound(a), ubound(a, dim=1), size(a), a(::2)
  end subroutine bounds

  subroutine negate(a)
    real(wp), intent(inout) :: a(:, :)
    integer :: j
    do j = lbound(a, 2), ubound(a, 2)
      a(:, j) = -a(:, j) + j
    end do
    where (a > 0) a = 0
  end subroutine negate

  subroutine report(a, label, stream)
    real(wp), intent(in) :: a(:)
    character(len=*), intent(in), optional :: label
    integer, intent(in), optional :: stream
    if (present(label)) print *, label
    if (.not. present(stream)) then
      print *, a, i
      return
    end if
    write (stream, '(9f8.2)') a
  end subroutine report

  subroutine relay(a, label)
    real(wp), intent(in) :: a(:)
    character(len=*), intent(in), optional :: label
    call report(a, label) ! +
    call report(a, label, 6) ! +
  end subroutine relay

  subroutine fresh(v, list, n)
    type(vec), intent(out) :: v
    integer, allocatable, intent(out) :: list(:)
    integer, value :: n
    integer, allocatable :: scratch(:)
    type(vec) :: local
    integer :: k
    n = n + 1
    allocate (scratch(n), list(0:n - 1))
    scratch = [(k * k, k=1, n)]
    list = scratch
    local%y = local%y + n
    v%y = local%y
  end subroutine fresh

  function ramp(n) result(r)
    integer, intent(in) :: n
    real(wp) :: r(0:n - 1)
    integer :: k
    forall (k=0:n - 1) r(k) = k
  end function ramp

  function shout(text) result(loud)
    character(len=*), intent(in) :: text
    character(len=:), allocatable :: loud
    loud = text // '!'
  end function shout

  subroutine blank(text)
    character(len=*), intent(out) :: text
    text = 'x'
  end subroutine blank

  elemental real(wp) function square(x)
    real(wp), intent(in) :: x
    square = x * x
  end function square

  subroutine describe(thing)
    class(vec), intent(in) :: thing
    select type (thing)
    type is (vec)
      associate (i => thing%x)
        block
          integer :: thing
          thing = 3
          print *, i + thing
        end block
      end associate
    end select
  end subroutine describe

  subroutine aim(p, t)
    real(wp), pointer, intent(out) :: p(:)
    real(wp), target, intent(in) :: t(:)
    p => t
  end subroutine aim
end module tools
