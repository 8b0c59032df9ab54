! Each transformation finds something here that it must get right, or leave alone.
module types
  type item
    integer :: weight = 5
    real :: cost = 0
  end type
end module

module tools
  interface
    module subroutine apart(k)
      integer :: k
    end subroutine
  end interface
contains
  subroutine dead(a, b, k)
    real :: a(4), b(4)
    if (k == 1) a(1:4:k) = b
    if (k /= 0) a(:3) = [(12/(i*k), i = 1, 3)]
    do i = 1, 2
      a(1 + abs(i*k)/9) = i
    end do
  end subroutine

  subroutine team(x, n)
    real :: x(n)
    !$omp parallel default(none) shared(x)
    !$omp single
    x = x + 1
    !$omp end single
    !$omp end parallel
  end subroutine
end module

submodule(tools) hidden
contains
  module subroutine apart(k)
    integer :: k
    real :: a(4) = 1, b(4) = 2
    if (k > 0) call dead(a, b, 2)
    print *, a
  end subroutine
end submodule

subroutine reset(x, n)
  use types
  type(item), intent(out) :: x(n)
  x(1)%cost = 1
end

subroutine apply(f, x, n, words)
  interface
    real function f(t)
    end function
  end interface
  real :: x(n)
  character(*) :: words(2)
  do i = 1, n
    x(i) = f(x(i)) + len_trim(words(2))
  end do
end

real function twice(t)
  twice = 2*t
end

character(5) function label(k)
  label = 'other'
  if (k == 16) label = 'boz'
end

subroutine count(k)
  save
  if (k == 0) n = 0
  n = n + 1
  print *, n
end

subroutine piece(y)
  !$omp parallel default(none) shared(y)
  !$omp single
  y = y + 1
  !$omp end single
  !$omp end parallel
end

use types
use tools, only: gone => dead, team, apart
external twice
character(5), external :: label
character(4) :: words(4) = ['a   ', 'bb  ', 'ccc ', 'dddd']
type(item), target :: items(8)
real, pointer :: costs(:)
real :: a(8) = 1, b(4) = 2
items%weight = 9
items%cost = [(i, i = 1, 8)]
call gone(a, b, 0)
call gone(a, b, 2)
call apart(1)
call reset(items(::2), 2)
costs => items%cost
call apply(twice, costs, 6, words(::2))
call team(a(::2), 3)
call count(0)
call count(1)
do 10 i = 1, 2
10 if (i > 1) call team(costs, i)
do i = 1, 3
  call piece(a(i))
end do
block
  integer, parameter :: sixteen = 16
  character(5) :: text
  text = label(sixteen)
  print *, text, label(10)
end block
print *, a, items
end
