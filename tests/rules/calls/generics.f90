module kinds
  integer, parameter :: wp = selected_real_kind(12), long = selected_int_kind(15)
end module
module base
  use kinds
  interface put
    module procedure put_single, put_double, put_vector
  end interface
  interface sqrt
    module procedure root_of_integer
  end interface
contains
  subroutine put_single(x)
    real :: x
  end subroutine
  subroutine put_double(x, scale)
    real(wp) :: x
    integer, optional :: scale
  end subroutine
  subroutine put_vector(x)
    real :: x(:)
  end subroutine
  integer function root_of_integer(n)
    root_of_integer = n
  end function
end module
module more
  use base
  type :: point
    real :: x(3)
  end type
  interface put
    module procedure put_any_integer, put_long
    subroutine put_text(text)
      character(*) :: text
    end subroutine
  end interface
  interface point
    module procedure origin
  end interface
contains
  elemental subroutine put_any_integer(n)
    integer, intent(in) :: n
  end subroutine
  subroutine put_long(n)
    integer(long) :: n
  end subroutine
  type(point) function origin()
    origin%x = 0
  end function
end module
subroutine put_text(s)
  character(*) :: s
end
program driver
  use more, store => put
  type(point) :: p, ps(2)
  integer :: counts(4)
  call store(1.0)
  call store(scale=2, x=1.0_wp * 3)
  call store(p%x)
  call store(ps%x(1))
  call store(ps(1)%x(2))
  call store(counts)
  call store(int(2.0, long))
  call store('a' // 'b')
  call store(sum(p%x) + dble(1))
  call store(sqrt(4))
  call store(sqrt(4.0))
  p = point()
  p = point([1.0, 2.0, 3.0])
end
