! Five-point stencils in one dimension, whose arguments are pointers to sections. The stride is
! known only when the program runs.
!
! Kernel 1 is as Benkner et al., "Probabilistic Procedure Cloning for High-Performance Systems",
! describe that of Table I: each time step calls a subroutine with one double-precision array.
! Kernel 2 gives the same values from one array to another. In kernel 3, each element waits for the
! new values of those before it, so the copies are a small part of the time.
!
! It reads the kernel, the number of elements, the stride and the number of steps, and prints the
! processor time of the steps and a checksum.
program stencil
  implicit none
  double precision, allocatable, target :: one(:), other(:)
  double precision, pointer :: old(:), new(:)
  double precision :: started, finished
  integer :: kernel, elements, stride, steps, step, i

  read (*, *) kernel, elements, stride, steps
  allocate (one(elements*stride))
  do i = 1, size(one)
    one(i) = mod(7*i, 11)
  end do
  other = one
  old => one(::stride)
  new => other(::stride)
  call cpu_time(started)
  do step = 1, steps
    if (kernel == 1) then
      call smooth(old, elements)
    else if (kernel == 3) then
      call sweep(old, elements)
    else if (mod(step, 2) == 1) then
      call relax(old, new, elements)
    else
      call relax(new, old, elements)
    end if
  end do
  call cpu_time(finished)
  print *, finished - started, sum(one)
end program stencil

subroutine smooth(x, n)
  implicit none
  integer, intent(in) :: n
  double precision, intent(inout) :: x(n)
  double precision :: far, near, here
  integer :: i

  far = x(1)
  near = x(2)
  do i = 3, n - 2
    here = x(i)
    x(i) = 0.2d0*(far + near + here + x(i + 1) + x(i + 2))
    far = near
    near = here
  end do
end subroutine smooth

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

subroutine sweep(x, n)
  implicit none
  integer, intent(in) :: n
  double precision, intent(inout) :: x(n)
  integer :: i

  do i = 3, n - 2
    x(i) = 0.2d0*(x(i - 2) + x(i - 1) + x(i) + x(i + 1) + x(i + 2))
  end do
end subroutine sweep
