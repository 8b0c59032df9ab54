module money
  type :: amount
    integer :: cents
  contains
    procedure :: add
    procedure, pass(self) :: scale
    generic :: operator(+) => add
    generic :: operator(*) => scale
  end type
  integer :: conversions
  interface assignment(=)
    module procedure from_integer
  end interface
  interface operator(.eq.)
    module procedure same
  end interface
  interface operator(.twice.)
    module procedure twice
  end interface
contains
  type(amount) function add(self, other)
    class(amount), intent(in) :: self, other
    add%cents = self%cents + other%cents
  end function
  type(amount) function scale(n, self)
    integer, intent(in) :: n
    class(amount), intent(in) :: self
    scale%cents = n * self%cents
  end function
  subroutine from_integer(to, n)
    type(amount), intent(inout) :: to
    integer, intent(in) :: n
    to%cents = n
    conversions = conversions + 1
  end subroutine
  logical function same(a, b)
    type(amount), intent(in) :: a, b
    same = a%cents == b%cents
  end function
  integer function twice(n)
    integer, intent(in) :: n
    twice = 2 * n
  end function
end module
subroutine pay(a, b, n)
  use money
  type(amount) :: a, b, c
  a = 5
  c = a + n * b
  if (a == b) n = .twice. n + 1
end
