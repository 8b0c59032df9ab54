program main
  use shapes
  implicit none
  external called
  real :: a(3), b(3), c(3), x, y
  real, allocatable :: list(:)
  character(4) :: text
  type(base) :: thing
  integer :: i
  a = 1; c = 2; x = 5; y = 6
  call three(a, b, c, 3)
  call sometimes(x, .false.)
  call literal_given(2.0, .false.)
  do i = 1, 2
    call counter_given(i)
  end do
  call part_of(c(3:1:-1))
  call start_of(a, 2, y)
  call running(a, 3)
  call most_of(a, 3)
  print *, a
  call nearly(b, 3)
  print *, b, c, x
  call all_of(a(::2), text)
  call reshaping(list, thing)
  call thing%show
  call twinned(x, x)
  call sized(b)
  call passes_on(x)
  call takes(as_argument)
  call declared(x, y)
  call promised(y)
  call first(a, 2.0)
  call later(a, x)
  call traced(1.0, 2.0, y)
  call forward(called, x)
  print *, a, b, text, list, x, y
end program main

subroutine relay(f, x) ! - in
  call caller(f, x)
end subroutine relay
