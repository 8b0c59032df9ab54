module buffers
  integer, allocatable :: buffer(:)
contains
  subroutine load(i)
    integer :: i, j
    do j = 1, 3
      buffer(j) = i + j
    end do
  end subroutine
end module
