use m1, only: pt, operator(+), tri, names, shadow, keep, opt
implicit none
integer, parameter :: dp = 4
real(dp) :: x, y, a(2, 3)
integer :: i, j, k(4), bump, sum, two
integer, allocatable :: q(:), none(:)
integer, pointer :: p
character(len=3) :: w(2)
character(len=5) :: name5
type(pt) :: u, v
complex :: z
external bump
x = 1; y = 2; a = 7; k = [4, 3, 2, 1]; w = 'abc'
call renamed(x, y) ! +
u = pt(1., 2.); v = u + u + u ! - `plus`
print *, v, x, y
call viagen(a, a) ! +
call swap(k(k(4)), k(k(3))) ! +
call swap(k(1), & ! +
  ! A comment between the lines of a call stays.
  k(k(1)))
print *, k
do concurrent (i=1:3)
  k(i) = tri(i) ! +
end do
allocate (q(tri(2)), p); q = 0 ! +
q(tri(1):tri(2)) = tri(3) ! +
select case (tri(two())) ! +
case (3); print *, 'three'; call swap(k(1), k(2)) ! +
end select
i = 1
i = bump(i) ! +
p = 4
call swap(p, i) ! +
print *, i, p, q, k, name5(2), name5(i) ! +
associate (t => k(2:4), i => x)
  call show(t, 3) ! +
  block
    integer :: j(2)
    j = 5
    call show(j, 2) ! +
    call swap(j(1), t(1)) ! +
  end block
end associate
call names(w, 2) ! +
call shadow ! +
call keep(k) ! +
call opt(q, 5); call opt(none, 6); call opt(n=2); call opt() ! +
call cplx(z, -1, 2.) ! +
call hasiface(x) ! +
call host(i) ! +
call zero(a, 6) ! +
call zero(a(2, 1), i - i + 3) ! +
sum = 3
print *, z, k, x, i, a, sum
end
subroutine renamed(a, b)
  use m1, only: x => y, y => x, dp
  real(dp) :: t
  t = 1.0_dp / 3 + 1.e0_dp
  a = a + x; b = b + y + t
end
subroutine viagen(a, b)
  use m1
  real :: a(6), b(2, 3)
  call gen(a); call gen(b) ! +
end
subroutine swap(i, j)
  k = i; i = j; j = k
end
integer function bump(i)
  i = i + 10
  bump = i * 2
end
integer function two()
  two = 2
end
character(len=5) function name5(i)
  write (name5, '(i3)') i
end
subroutine show(a, n)
  integer a(n)
  print *, (a(i), i=n, 1, -1), a
end
subroutine cplx(z, k, r)
  complex z
  parameter (one = 1.)
  z = (one, -2.) * r**k - k
end
subroutine hasiface(x)
  interface
    real function ext(a)
      real :: a(:)
    end function
  end interface
  x = ext([x, x]) ! - keeps `n`
end
real function ext(a)
  real :: a(:)
  integer, save :: n = 0
  n = n + 1
  ext = a(1) + a(2) + n
end
subroutine host(i)
  j = 4
  call inner ! +
  i = j
contains
  subroutine inner
    j = j + i
  end subroutine
end
subroutine zero(x, n)
  real x(n)
  x = x * 2 + n
end
