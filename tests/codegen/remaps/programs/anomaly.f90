! Knoop and Mehofer, 3.2 and 3.3. `other` keeps both patterns out of `shared`, which has them on one
! of its paths.
module state
  implicit none
  real :: a(4,4) = 1, b(4,4) = 1
!HPF$ DISTRIBUTE (BLOCK,*) :: a, b
!HPF$ DYNAMIC a, b
  integer :: u = 1
  logical :: is_left
contains
  subroutine shared
    if (is_left) then
!HPF$ REDISTRIBUTE a(CYCLIC,*)
      u = u + 1
      print *, a(1,1), u
!HPF$ REDISTRIBUTE a(*,BLOCK)
      print *, a(2,2), u
    end if
  end subroutine
  subroutine other
    call shared
    print *, a(3,3), u
  end subroutine
  subroutine thrice
    call shared
    call shared
    call shared
!HPF$ REDISTRIBUTE a(CYCLIC,*)
    u = u + 1
    print *, a(4,4), u
!HPF$ REDISTRIBUTE b(CYCLIC(u),*)
    print *, b(4,4)
  end subroutine
end module

program main
  use state
  is_left = command_argument_count() > 0
  call other
  call thrice
end program
