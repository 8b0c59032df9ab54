module tools
  integer :: calls = 0
contains
  real function square(x)
    square = x*x
  end function
  recursive subroutine scale(a, n)
    real :: a(n)
    a(n) = square(a(n))
    if (n > 1) call scale(a, n - 1)
  end subroutine
  real function counted(x)
    calls = calls + 1
    counted = x
  end function
  real function halved(x)
    x = x/2
    halved = x
  end function
  subroutine uses_halved(x)
    x = halved(x)
  end subroutine
  real function scaled(x)
    real :: factor = 2
    scaled = factor*x
  end function
  subroutine noisy(x)
    print *, x
  end subroutine
  pure real function cube(x)
    intent(in) :: x
    cube = x**3
  end function
end module
