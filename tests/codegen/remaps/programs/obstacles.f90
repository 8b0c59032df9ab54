! Nothing here can be saved.
module grid
  real, dimension(4,4) :: leading, skewed, unclear, doubled, twice, left, either, seen
!HPF$ DISTRIBUTE (BLOCK,*) :: leading, unclear, doubled, twice, left, either, seen
!HPF$ ALIGN skewed(i,j) WITH leading(5-i,j)
!HPF$ DYNAMIC either
  private :: leading
!HPF$ DYNAMIC unclear,
  private :: skewed
contains
  subroutine kernel(x)
    real :: x(4,4)
!HPF$ DISTRIBUTE x(*,BLOCK)
    x = x + 1
  end subroutine
  subroutine all_ways(n)
    real :: own(4,4)
!HPF$ DISTRIBUTE own(BLOCK,*)
    do i = 1, 3
      call kernel(leading)
      call kernel(unclear)
      call both(doubled)
      call kernel(doubled)
      call scaled(twice, twice(1,1))
      call remapping(left)
      if (n > 0) call other_way
      print *, either(1,1)
      call kernel(either)
    end do
  end subroutine
  subroutine other_way
!HPF$ REDISTRIBUTE either(CYCLIC,*)
  end subroutine
  subroutine both(y)
    real :: y(4,4)
!HPF$ DISTRIBUTE y(*,BLOCK)
    y = doubled
  end subroutine
  subroutine threaded
    real :: own(4,4)
!HPF$ DISTRIBUTE own(BLOCK,*)
    own = 0
    do i = 1, 3
!$omp barrier
      call kernel(own)
    end do
  end subroutine
  subroutine scaled(y, factor)
    real :: y(4,4)
!HPF$ DISTRIBUTE y(*,BLOCK)
    y = y*factor
  end subroutine
  subroutine remapping(y)
    real :: y(4,4)
!HPF$ DISTRIBUTE y(*,BLOCK)
!HPF$ DYNAMIC y
    y = 0
!HPF$ REDISTRIBUTE y(CYCLIC,*)
    y = 1
  end subroutine
end module

! A routine without source may use the array, and a run that stops has remapped nothing.
program main
  use grid
  real :: own(4,4)
!HPF$ DISTRIBUTE own(BLOCK,*)
  call all_ways(1)
  call threaded
  do i = 1, 3
    call kernel(seen)
    call elsewhere
  end do
  do i = 1, 3
    if (i > command_argument_count()) stop
    call kernel(own)
    print *, own(1,1)
  end do
end program
