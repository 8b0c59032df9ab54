! The interface of a copy must say which of its dummy arguments are procedures.
program procedures
  external twice, half
  real :: a(2, 3) = 8
  do i = 1, 3  ! + called_loop
    call called(twice, half, a(1, i))
  end do
  do i = 1, 3  ! + stated_loop
    call stated(twice, half, half, half, a(2, i))
  end do
  do i = 1, 3  ! + marked_loop
    call marked(a(2, i))
  end do
  print *, a
end

subroutine called(change, f, x)
  real f
  call change(x)
  x = x + f(x)
end

subroutine stated(change, f, g, h, x)
  external change
  real, external :: f
  procedure(real) :: g
  interface
    real function h(x)
    end
  end interface
  call change(x)
  x = x + f(x) + g(x) + h(x)
end

subroutine twice(x)
  x = 2*x
end

function half(x)
  half = x/2
end

subroutine marked(x)
  integer, parameter :: narrow = kind('a')
  character(*), parameter :: mark = narrow_'ab'
  x = x + len(mark)
end
