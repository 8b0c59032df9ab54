module grids
  implicit none
  type :: field
    real, pointer :: values(:)
    real, allocatable :: own(:)
  end type
  type :: point
    real :: x, y
  end type
  real, pointer :: shared(:)
  real, target :: store(10, 10)
contains
  subroutine take(x)
    real :: x(*)
  end subroutine

  subroutine sections(n, s, b)
    integer :: n, s
    real :: a(10, 10), b(n, n)
    type(point) :: points(4)
    type(field) :: f
    call take(a)
    call take(a(:, 2))
    call take(a(2, :))
    call take(a(2:5, 3))
    call take(a(1:10, 2:3))
    call take(a(1:9, 2:3))
    call take(a(1:n, 2:3))
    call take(a(:, 1:9:2))
    call take(a(10:1:-1, 1))
    call take(a(::s, 1))
    call take(a(:size(a, 1), :n))
    call take(b(1:n, 1:2))
    call take(a([1, 3], 1))
    call take(a(2, :) + 1)
    call take(points%x)
    call take(f%own(2:))
    associate (row => a(3, :), column => a(:, 3))
      call take(row)
      call take(column(2:4))
    end associate
  end subroutine

  subroutine pointers(n)
    integer :: n
    real, pointer :: p(:), q(:), r(:), m(:, :), handed(:)
    real, pointer, contiguous :: sure(:)
    type(field) :: f
    p => store(1, :)
    if (n > 0) p => store(:, 1)
    q => p(2:)
    p => store(1, :)
    call take(p)
    call take(q)
    r => store(1, :)
    allocate (r(5))
    call take(r)
    m(1:2, 1:2) => r
    call take(m)
    sure => store(:, 1)
    call take(sure)
    f%values => store(2, :)
    call take(f%values)
    handed => store(:, 1)
    call aim(handed)
    call take(handed)
    call take(diagonal())
    shared => store(:, 1)
    call take(shared(:3))
    call share
    call take(shared(:4))
  end subroutine

  subroutine aim(p)
    real, pointer :: p(:)
    p => store(1, :)
  end subroutine

  subroutine share
    shared => store(1, :)
  end subroutine

  function diagonal() result(p)
    real, pointer :: p(:)
    p => store(::2, 1)
  end function

  recursive subroutine onward(matrix, n)
    real :: matrix(:, :)
    integer :: n
    call take(matrix)
    call take(matrix(:, 1))
    if (n > 0) call onward(matrix, n - 1)
  end subroutine

  subroutine uncalled(anything)
    real :: anything(:)
    call take(anything)
  end subroutine
end module

program main
  use grids
  integer :: i
  call sections(10, 1, store)
  call pointers(1)
  call onward(store(1:5, :), 2)
  do i = 1, 3
    call onward(store, 2)
  end do
end program
