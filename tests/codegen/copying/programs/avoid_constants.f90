! The compiler works out the bounds of an explicit shape, and not those of a descriptor.
module sized
contains
  subroutine named(x)
    real :: x(3)
    integer, parameter :: k = size(x)
    x = k
  end subroutine

  subroutine saved(x)
    real :: x(3)
    real, save :: w(ubound(x, 1))
    w = 2
    x = w
  end subroutine

  subroutine chosen(x, k)
    real :: x(3)
    select case (k)
    case (size(x))
      x = 4
    end select
  end subroutine

  subroutine kinded(x)
    real :: x(4)
    x = real(5, kind=2*size(x))
  end subroutine

  subroutine listed(x)
    real :: x(3)
    namelist /group/ x
    write (*, group)
  end subroutine

  subroutine automatic(x, n)
    real :: x(n), w(size(x))
    w = x
    x = w + size(x)
  end subroutine
end module

program constants
  use sized
  real :: a(8) = [1, 2, 3, 4, 5, 6, 7, 8]
  call listed(a(::2))  ! - has it in a NAMELIST
  call named(a(::2))  ! - needs its bounds as constants at line 6
  call saved(a(::2))  ! - needs its bounds as constants at line 12
  call chosen(a(::2), 3)  ! - needs its bounds as constants at line 20
  call kinded(a(::2))  ! - needs its bounds as constants at line 27
  call automatic(a(::2), 2)  ! + automatic_strided
  print *, a
end program
