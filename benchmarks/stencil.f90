! A five-point stencil in one dimension, whose arguments are pointers to sections. The stride is
! known only when the program runs. After Table I of Benkner et al., "Probabilistic Procedure
! Cloning for High-Performance Systems".
!
! It reads the number of elements, the stride and the number of steps, and prints the processor
! time of the steps and a checksum.
program stencil
  implicit none
  double precision, allocatable, target :: one(:), other(:)
  double precision, pointer :: old(:), new(:)
  double precision :: started, finished
  integer :: elements, stride, steps, step, i

  read (*, *) elements, stride, steps
  allocate (one(elements*stride))
  do i = 1, size(one)
    one(i) = mod(7*i, 11)
  end do
  other = one
  old => one(::stride)
  new => other(::stride)
  call cpu_time(started)
  do step = 1, steps, 2
    call relax(old, new, elements)
    call relax(new, old, elements)
  end do
  call cpu_time(finished)
  print *, finished - started, sum(one)
end program stencil

subroutine relax(x, y, n)
  implicit none
  integer, intent(in) :: n
  double precision, intent(in) :: x(n)
  double precision, intent(inout) :: y(n)
  integer :: i

  do i = 3, n - 2
    y(i) = 0.2d0*(x(i - 2) + x(i - 1) + x(i) + x(i + 1) + x(i + 2))
  end do
end subroutine relax
