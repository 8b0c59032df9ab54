! Each transformation finds work here. XX tells the copies apart.
module modxx
  real :: total
contains
  subroutine addxx(x, k)
    real :: x(12)
    integer :: k
    ! naïve, but short
    x(k) = x(k) + k
    total = total + x(k)
  end subroutine addxx
  subroutine stepxx(x, n, inc)
    integer :: n, inc
    real :: x(6)
    do i = 1, n
      x(i*inc-inc+1) = x(i*inc-inc+1) + 0.5
    end do
  end subroutine stepxx
end module modxx
subroutine topxx
  use modxx
  real :: v(12), w(4,4)
  character(12) :: title
!hpf$ dynamic w
!hpf$ distribute w(block,*)
  title = 'Café; a ! b'
  do i = 1, 12
    v(i) = i*i + 0.5
  end do
  w = 2
  total = 0
  do k = 1, 12
    call addxx(v, k)
  end do
  call stepxx(v, 6, 1)
  call stepxx(v, 6, 0)
  n = int(v(1))
  call stepxx(v(1:12:n), 2, 1)
!hpf$ redistribute w(*,block)
!hpf$ redistribute w(cyclic,*)
  if (total > 1.0) print *, index(title, "!") > 0, total, w(2,3)
  print *, v
end subroutine topxx
