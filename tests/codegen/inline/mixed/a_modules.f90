module m1
  implicit none
  integer, parameter :: dp = kind(1d0)
  real(dp) :: y = 3, x = 10
  type pt
    real :: x, y
  end type
  interface assignment(=)
    module procedure from_real
  end interface
  interface operator(+)
    module procedure plus
  end interface
  interface gen
    module procedure gen1, gen2
  end interface
contains
  subroutine from_real(p, r)
    type(pt), intent(out) :: p
    real, intent(in) :: r
    p%x = r; p%y = -r
  end subroutine
  pure function plus(a, b) result(c)
    type(pt), intent(in) :: a, b
    type(pt) :: c
    c = pt(x=a%x + b%x, y=a%y + b%y)
  end function
  subroutine gen1(a)
    real :: a(*)
    print *, 'one', a(1)
  end subroutine
  subroutine gen2(a)
    real :: a(2, *)
    print *, 'two', a(1, 2)
  end subroutine
  pure integer function tri(n)
    integer, intent(in) :: n
    integer :: i
    tri = 0
    do i = 1, n
      tri = tri + i
    end do
  end function
  subroutine names(list, k)
    character(len=*) :: list(:)
    integer :: k
    list(k)(1:1) = '#'
    print *, list, len(list)
  end subroutine
  subroutine shadow
    integer :: x
    x = 1
    call usex ! - the caller has another `x`
    print *, x
  end subroutine
  subroutine usex
    x = x + 1
    print *, x
  end subroutine
  subroutine keep(a)
    integer :: a(-1:)
    integer, allocatable :: b(:)
    b = a
    print *, lbound(b), b
  end subroutine
  subroutine opt(a, n)
    integer, optional :: a(:), n
    if (present(a) .and. present(n)) a(1) = n
    if (present(a)) then
      print *, a
    else if (present(n)) then
      print *, n
    end if
  end subroutine
end module
