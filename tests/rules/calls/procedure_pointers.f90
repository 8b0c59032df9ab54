module hooks
  abstract interface
    subroutine action(x)
      real :: x
    end subroutine
  end interface
  type :: task
    procedure(action), pointer, nopass :: run => idle
    procedure(describe), pointer :: show => null()
  end type
  procedure(action), pointer :: hook
contains
  subroutine idle(x)
    real :: x
  end subroutine
  subroutine double(x)
    real :: x
    x = 2 * x
  end subroutine
  subroutine halve(x)
    real :: x
    x = x / 2
  end subroutine
  subroutine describe(self, n)
    class(task) :: self
    n = 1
  end subroutine
  subroutine choose(p)
    procedure(action), pointer :: p
    p => halve
  end subroutine
  function chosen() result(p)
    procedure(action), pointer :: p
    p => idle
  end function
  subroutine by_global(x)
    call hook(x)
  end subroutine
  subroutine by_component(t, x, n)
    type(task) :: t
    call t%run(x)
    call t%show(n)
  end subroutine
  subroutine by_argument(x)
    procedure(action), pointer :: p
    call choose(p)
    call p(x)
  end subroutine
  subroutine by_result(x)
    procedure(action), pointer :: p
    p => chosen()
    call p(x)
  end subroutine
end module
program driver
  use hooks
  type(task) :: t
  hook => double
  t = task(halve)
  t%show => describe
end
