! Names and bounds that would mean something else at the place of the call.
module shared
  integer :: i = 100
  integer, allocatable :: pool(:)
  integer, parameter, private :: ascii = kind('a')
contains
  pure integer function plus_i(k)
    integer, intent(in) :: k
    plus_i = k + i
  end function plus_i

  real function real_part(z)
    complex :: z
    real_part = z%re
  end function real_part

  subroutine kinds(n)
    integer :: n
    print *, ascii_'abc', n%kind
  end subroutine kinds

  subroutine last(x)
    integer :: x(0:)
    print *, ubound(x, 1)
  end subroutine last

  subroutine shrinks(x)
    integer :: x(size(pool))
    pool = [1]
    print *, x
  end subroutine shrinks

  subroutine folds(x)
    integer, target :: x(4)
    integer, pointer :: square(:, :)
    square(1:2, 1:2) => x
    print *, square
  end subroutine folds

  subroutine numbers(x)
    integer :: x(:)
    forall (j = 1:3) x(j) = 4*j
  end subroutine numbers

  subroutine initial(c)
    character :: c
    c = 'q'
  end subroutine initial
end module shared

subroutine outgrown
  use shared
  integer :: w(size(pool))
  pool = [1, 2]
  call last(w) ! +
end subroutine outgrown

subroutine counting
  use shared
  print *, [(plus_i(1), i = 1, 3)] ! - hides its `i`
end subroutine counting

program meanings
  use shared
  implicit character*4 (c)
  integer, target :: a(8) = [1, 2, 3, 4, 5, 6, 7, 8]
  integer, pointer :: view(:)
  complex :: z = (1, 2)
  n = 1
  c = 'wxyz'
  pool = a(:4)
  call outgrown ! +
  call shrinks(a) ! +
  call counting ! - its index `i`
  call kinds(n + 1) ! +
  call folds(a(::2)) ! - must be contiguous
  call initial(c) ! +
  view(2:) => a
  call numbers(view) ! +
  call numbers(a(ubound(a, 1) - 2:)) ! +
  print *, a
  print *, real_part(z + z), c ! +
end program meanings
