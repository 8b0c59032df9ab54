! After Knoop and Mehofer, Fig. 2(a).
program p
  implicit none
  integer, parameter :: n = 16, maxiter = 10
  real :: a(n,n)
!HPF$ DISTRIBUTE a(BLOCK,*)
  integer :: iter
  a = 1
  do iter = 1, maxiter
    call f1
  end do
  if (command_argument_count() > 0) then
    print *, a(2,2)
  end if
contains
  subroutine f1
    call f2(a, n)
  end subroutine
  subroutine f2(x, m)
    integer :: m
    real :: x(m,m)
!HPF$ DISTRIBUTE x(*,BLOCK)
    x(2:m-1,:) = x(2:m-1,:)/3 + (x(:m-2,:) + x(3:,:))/4
  end subroutine
end program
