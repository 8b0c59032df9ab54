module cells
  type cell
    real :: mass, speed(3)
  end type
  interface operator(+)
    module procedure joined
  end interface
contains
  type(cell) function joined(a, b)
    type(cell), intent(in) :: a, b
    joined = b
  end function
  integer function next()
    integer, save :: counter = 0
    counter = 1 - counter
    next = counter
  end function
  integer function twice(k)
    twice = 2*k
  end function
  real function advance(k)
    k = 2 - k
    advance = 1
  end function
end module

subroutine updates(y, x, idx, k, c, p)
  use cells
  real :: y(9), x(9)
  integer :: idx(9)
  type(cell) :: c(9)
  real, pointer :: p
  half(j) = j / 2.0
  y(k) = y(k) + x(k)
  y(idx(k)) = y(idx(k)) + 1
  y(2:k:2) = x(2:k:2) * y(2:k:2)
  y = max(y, x)
  where (x > 0) y = y + x
  c(k)%speed(1) = c(k)%speed(1) - 1
  y(twice(k)) = y(twice(k)) + next()
  y(int(half(k))) = y(int(half(k))) + 1
  y(k) = y(k - 1) + y(k)
  p = p + 1
end

subroutine no_updates(y, k, j, c)
  use cells
  real :: y(9)
  type(cell) :: c(9)
  y(k) = y(j) + 1
  y(k) = y(k + 1) + 1
  y(k + 1) = y(k + 2) + 1
  y(k:) = y(:k) + 1
  y(1:3) = y(1:3:1) + y(1)
  y = y(k) + 1
  c(k)%mass = c(k)%speed(1) + 1
  c(k)%mass = c(j)%mass + 1
  c(k) = c(k) + c(j)
  y(next()) = y(next()) + 1
  y(irand(0)) = y(irand(0)) + 1
  y(missing(1)) = y(missing(1)) + 1
  y(k) = y(k) + advance(k)
  y(2*k + 1) = y(2*k + 1)
  y(k + 1) = (y(k + 1))
  y(irand()) = y(irand()) + 1
end
