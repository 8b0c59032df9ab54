! Knoop and Mehofer, 3.1. Of the assignments of (*,BLOCK), either the one in `shared` can go, or the
! one after the call in `reading_on`, but not both.
module state
  implicit none
  real :: a(4,4) = 1
!HPF$ DISTRIBUTE a(BLOCK,*)
!HPF$ DYNAMIC a
  integer :: rounds, left
contains
  subroutine shared
    if (left > 0) then
!HPF$ REDISTRIBUTE a(CYCLIC,*)
      a = a + 1
!HPF$ REDISTRIBUTE a(*,BLOCK)
    end if
  end subroutine
  subroutine leaving_off
!HPF$ REDISTRIBUTE a(*,BLOCK)
    a = a + 2
    call shared
  end subroutine
  subroutine reading_on
!HPF$ REDISTRIBUTE a(*,BLOCK)
    a = a + 3
    call shared
!HPF$ REDISTRIBUTE a(*,BLOCK)
    print *, a(1,1)
  end subroutine
end module

program main
  use state
  character(len=8) :: way, branch
  call get_command_argument(1, way)
  call get_command_argument(2, branch)
  left = merge(1, 0, branch == 'left')
  if (way == 'off') then
    call leaving_off
  else
    call reading_on
  end if
end program
