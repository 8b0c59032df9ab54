subroutine two(n, x)
  x = n
end
subroutine vector(n, v)
  real :: v(n)
  v = 0
end
subroutine letters(c)
  character :: c(4)
  c = ' '
end
double precision function norm(x)
  norm = x
end
subroutine jumps(n, *)
  if (n > 0) return 1
end
subroutine apply(f, x)
  external f
  call f(x)
end
subroutine hand_on(f, x)
  call apply(f, x)
end
subroutine one(x)
  x = 1
end
subroutine pair(p)
  type point
    sequence
    real :: x, y
  end type
  type(point) :: p
  p%x = 0
end
subroutine either(f)
  external f
  call f(1.0)
end
module kit
  type base
    integer :: n
  end type
  type, extends(base) :: child
  end type
contains
  subroutine optional_ones(a, b, c)
    real, optional :: b, c
  end
  subroutine shaped(m)
    real :: m(:, :)
  end
  subroutine any_base(b)
    class(base) :: b
  end
  subroutine anything(x)
    class(*) :: x(..)
  end
  elemental subroutine each(x)
    real, intent(inout) :: x
  end
end module
