subroutine sweep(g, a, start, n)
  type :: grid
    sequence
    integer :: offset, count
  end type
  type(grid) :: g
  real :: a(0:)
  integer :: start(2)
  k = 0
  m = 0
  do i = 1, size(a)
    k = k + start(1)
    m = m + g%offset + lbound(a, 1)
    g%count = i
    if (i < n) then
      do j = i, n
        a(j) = k + m
      end do
    end if
  end do
end
