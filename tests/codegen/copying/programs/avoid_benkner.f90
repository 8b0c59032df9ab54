! The three kinds of argument of Benkner et al., Figs. 1 and 2.
subroutine smooth(x, n)
  integer n
  double precision x(n)
  x(2:n) = (x(2:n) + x(1:n - 1))/2
end subroutine

module driver
contains
  subroutine run(given, step)
    double precision :: given(:)
    integer :: step
    double precision, target :: own(12)
    double precision, pointer :: view(:)
    own = [(i*i, i = 1, 12)]
    call smooth(own(1:12:step), size(own(1:12:step)))  ! + smooth_strided
    view => own(1:12:step)
    call smooth(view, size(view))  ! + smooth_strided
    call smooth(given, size(given))  ! + smooth_strided
    print *, own
  end subroutine
end module

program main
  use driver
  double precision :: field(9)
  field = [(i, i = 1, 9)]
  do k = 1, 3
    call run(field(1:9:k), k)
  end do
  print *, field
end program
