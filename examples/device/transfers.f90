module fields
  implicit none
  real :: u(100) = 1
contains
  subroutine relax
    call to_device(u)
    call on_device(u)
    call to_host(u)
  end subroutine
end module

program main
  use fields
  implicit none
  integer :: step
  do step = 1, 50
    call relax
  end do
  print *, u(1)
end program
