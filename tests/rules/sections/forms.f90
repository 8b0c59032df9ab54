module forms
  type cell
    real :: weight
    real :: corners(4)
  end type
contains
  subroutine guarded(a, n, wanted)
    real :: a(*)
    logical :: wanted
    if (n >= 1) a(1) = 0
    if (wanted) a(5:9) = 0
  end subroutine
  subroutine implied_guard(a, n)
    real :: a(*)
    if (n > 0) a(1:n) = 0
  end subroutine
  subroutine backward(a, n)
    real :: a(*)
    do i = n, 1, -1
      a(i) = 0
    end do
  end subroutine
  subroutine every_third(a, n)
    real :: a(*)
    do i = 2, n, 3
      a(i) = 0
    end do
  end subroutine
  subroutine lower_triangle(a, n)
    real :: a(n, n)
    do j = 1, n
      a(j:n, j) = 0
    end do
  end subroutine
  subroutine any_stride(a, n, inc)
    real :: a(*)
    do i = 0, n - 1
      a(1 + i*inc) = 0
    end do
  end subroutine
  subroutine scatter(a, at, n)
    real :: a(*)
    integer :: at(n)
    do i = 1, n
      a(at(i)) = 0
    end do
  end subroutine
  subroutine positive_only(a, n)
    real :: a(n)
    do i = 1, n
      if (a(i) > 0) a(i) = 0
    end do
  end subroutine
  subroutine until_negative(a, n)
    real :: a(n)
    do i = 1, n
      a(i) = a(i) - 1
      if (a(i) < 0) exit
    end do
  end subroutine
  subroutine running_sum(a, n)
    real :: a(0:n)
    do i = 1, n
      a(i) = a(i - 1) + 1
    end do
  end subroutine
  subroutine components(cells, n)
    type(cell) :: cells(n)
    do i = 1, n
      cells(i)%corners(2:3) = cells(i)%weight
    end do
  end subroutine
  subroutine without_source(a)
    real :: a(10, 10)
    call elsewhere(a)
  end subroutine
end module
