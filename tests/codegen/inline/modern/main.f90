program modern
  use vectors, only: vector, length
  use tools, only: bounds, negate, report, relay, fresh, ramp, shout, blank, square, describe, aim
  implicit none
  double precision, target :: a(3:7), m(4, -1:2)
  double precision, allocatable :: d(:), e(:, :), plain(:)
  double precision, pointer :: p(:)
  character(len=:), allocatable :: text
  class(vector), allocatable :: any
  type(vector) :: v, vs(2)
  integer, allocatable :: list(:)
  integer :: i, n, k, wp

  wp = 1
  a = [(i, i=1, 5)]
  m = reshape([(i - 8, i=1, 16)], shape(m))
  allocate (d(-2:2), e(0:1, 3), plain(3), any, v%history(2:4))
  d = a; e = 1; v%history = 5; plain = 2
  call bounds(a) ! +
  call bounds(d) ! +
  call bounds(plain) ! +
  call bounds(m(2, :)) ! +
  call bounds(a(7:3:-2)) ! +
  call bounds(v%history) ! +
  call negate(m(2:4:2, 0:)) ! +
  call negate(e) ! +
  call report(d) ! +
  call report(a + d, stream=6, label='sum') ! +
  call report(a([7, 3]), 'picked') ! +
  call report(vs%y) ! +
  call relay(m(:, 1)) ! +
  call relay(e(1, :), 'row') ! +
  call v%stretch() ! +
  call vs(2)%stretch(by=3d0) ! +
  print *, length(v) + wp, vs%x ! +
  n = 2
  do k = 1, 2
    call fresh(v, list, n) ! +
    print *, n, lbound(list), list, v%x, v%y, allocated(v%history)
  end do
  d = ramp(n + 1) ! +
  print *, lbound(d), d
  text = shout('hey') // shout('you') ! +
  call blank(text) ! +
  print *, '[', text, ']'
  print *, (square(a(i)), i=3, 4) ! +
  forall (i=1:2) vs(i)%x = square(vs(i)%y) ! +
  call describe(any) ! +
  call aim(p, a) ! +
  print *, lbound(p), p, vs%x
  rows: do while (below(k)) ! +
    k = k + 1
    if (k == 4) cycle rows
    call count_up ! +
  end do rows
  print *, k, n
contains
  logical function below(k)
    integer, intent(in) :: k
    integer :: i
    below = .true.
    do i = 6, 7
      if (k == i) below = .false.
    end do
  end function below

  subroutine count_up
    integer :: k
    k = 5
    n = n + k
  end subroutine count_up
end program modern
