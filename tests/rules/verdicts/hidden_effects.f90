! Loops whose dependences hide in what the language does unasked.
module l2
  type grid
    integer :: n
    real, allocatable :: u(:), w(:)
    real, pointer :: p(:), q(:)
  end type
  type node
    real :: v
    type(node), pointer :: next
  end type
  type ref
    type(node), pointer :: p
  end type
  type cfg
    logical, private :: verbose
  end type
  type num
    real :: v
  end type
  interface assignment(=)
    module procedure acc
  end interface
  interface operator(+)
    module procedure plus
  end interface
  real :: total, ws(10)
  real, allocatable :: big(:)
  integer :: gi
  integer, pointer :: gip
  !$omp threadprivate(ws)
contains
  subroutine acc(a, b)
    type(num), intent(inout) :: a
    real, intent(in) :: b
    a%v = a%v/2 + b
  end subroutine
  function plus(a, b)
    type(num), intent(in) :: a, b
    type(num) :: plus
    plus%v = a%v/2 + b%v
  end function
  subroutine defined(a, n, s, t)
    real :: a(n)
    type(num) :: x, s, t(n)
    x%v = 0
    do i = 1, n  != serial true-dependence(x)
      x = a(i)
      a(i) = x%v
    end do
    do i = 1, n  != serial true-dependence(s)
      s = s + t(i)
    end do
  end subroutine
  subroutine comps(g, n, r, h)
    type(grid) :: g
    type(ref) :: r(n)
    type(node), pointer :: h, c
    do i = 1, n  != serial output-dependence(g)
      g%p(i) = g%q(i)
    end do
    do i = 1, g%n  != parallel
      g%u(i) = g%w(i + 1)
    end do
    do i = 1, n  != serial output-dependence(r)
      r(i)%p%v = i
    end do
    c => h
    do i = 1, n  != serial true-dependence(c)
      c%v = i
      c => c%next
    end do
    do i = 1, n  != serial output-dependence(g)
      g%w(:) = i
      g%u(i) = sum(g%w)
    end do
  end subroutine
  subroutine addto(s, x)
    s = s + x
  end subroutine
  subroutine addboth(s, x)
    s = s + x
    x = x + s
  end subroutine
  subroutine mult(s, x)
    s = s*x
  end subroutine
  real function addf(x)
    total = total + x
    addf = total
  end function
  subroutine reds(a, n, s, k, z, b, c)
    real :: a(n), b(n)
    complex :: z
    character(8) :: c
    do i = 1, n  != serial true-dependence(s)
      call addto(s, s)
    end do
    do i = 1, n  != serial true-dependence(s)
      call addto(s, a(i)); call mult(s, a(i))
    end do
    do i = 1, n  != serial true-dependence(total)
      a(i) = addf(a(i))
    end do
    do i = 1, n  != serial true-dependence(k)
      k = k + a(i)
    end do
    do i = 1, n  != serial true-dependence(s)
      s = a(i) - s
    end do
    do i = 2, n  != serial true-dependence(a)
      call addto(a(i), a(i - 1))
    end do
    do i = 1, n  != serial output-dependence(k) true-dependence(s)
      if (a(i) > s) then
        s = a(i); k = i
      end if
    end do
    do i = 1, n  != serial true-dependence(b)
      b = b + b(n:1:-1)
    end do
    do i = 1, n  != serial true-dependence(z)
      z%re = z%im + a(i)
      z%im = z%re
    end do
    do i = 1, n  != serial true-dependence(b)
      where (b > 0) b = b + a(i)
    end do
    do i = 1, n  != serial true-dependence(k)
      k = k + 1
      do j = 1, k  != parallel reduction(+:s)
        s = s + 1
      end do
      k = k + int(a(i))
    end do
    do i = 1, n  != serial true-dependence(s)
      associate (t => s)
        s = s + a(i)
        b(i) = t
      end associate
    end do
    do i = 1, k  != parallel reduction(+:k)
      k = k + int(a(i))
    end do
  end subroutine
  subroutine spec(x)
    real :: w(gi)
    w = 1
    x = sum(w)
  end subroutine
  subroutine specs(a, n, m)
    real :: a(n)
    character(:), allocatable :: s
    character(9) :: o(100)
    real, allocatable :: w(:)
    f(x) = x + t
    do i = 1, n  != serial true-dependence(gi)
      call spec(a(i))
      gi = int(a(i))
    end do
    do i = 1, n  != serial true-dependence(t)
      a(i) = f(a(i))
      t = a(i)
    end do
    do i = 1, n  != serial true-dependence(s)
      a(i) = len(s)
      s = repeat('x', i)
    end do
    do i = 1, n  != serial true-dependence(a, w)
      a(i) = size(w)
      w = a(1:1)
    end do
    do i = 1, n  != serial true-dependence(m)
      block
        real :: v(m)
        v = 1
        a(i) = sum(v)
      end block
      m = int(a(i))
    end do
    do i = 1, n  != serial true-dependence(v)
      block
        real :: v = 0
        v = v/2 + 1
        a(i) = v
      end block
    end do
    do i = 1, n  != serial true-dependence(w)
      if (.not. allocated(w)) allocate (w(i))
      w = 1
      a(i) = sum(w)
    end do
    deallocate (w)
    do i = 1, n  != parallel private(w)
      allocate (w(i))
      w = 1
      a(i) = sum(w)
      deallocate (w)
    end do
    do i = 1, n  != parallel private(w)
      w = [a(i), 1.0]
      a(i) = sum(w)
    end do
    do i = 1, n  != serial saved-state
      call random_number(a(i))
    end do
    do i = 1, n  != serial true-dependence(t)
      read (o(i), *, iostat=ios) t
      a(i) = t
    end do
  end subroutine
  subroutine chr(c)
    character(2) :: c
    c = 'ab'
  end subroutine
  subroutine chra(c)
    character :: c(4)
    c = 'a'
  end subroutine
  subroutine chars(o, n)
    character(8) :: o(n), t
    character(2) :: u(100)
    t = ''
    do i = 1, n  != serial true-dependence(t)
      call chr(t)
      o(i) = t
      t = o(i)(3:)
    end do
    do i = 1, n  != serial output-dependence(u)
      call chra(u(i))
    end do
  end subroutine
  subroutine alt(x, w, *)
    if (x < 0) return 1
    w = x
  end subroutine
  subroutine optw(x, w)
    real, optional :: w
    if (present(w)) w = x
  end subroutine
  subroutine flows(a, n, ow)
    real :: a(n), w(10), v(10)
    real, optional :: ow
    do i = 1, n  != serial true-dependence(w)
      call alt(a(i), w(1), *10)
10    a(i) = w(1)
    end do
    do i = 1, n  != serial true-dependence(w)
      do j = 1, 10  != serial exit
        if (a(i) > j) exit
        w(j) = j
      end do
      a(i) = sum(w)
    end do
    outer: do i = 1, n  != serial output-dependence(v)
      do j = 1, 10  != serial exit
        if (a(i) > j) cycle outer
        v(j) = a(i)
      end do
      a(i) = sum(v)
    end do outer
    a(1) = v(3)
    do i = 1, n  != serial true-dependence(w)
      b: block
        if (a(i) > 0) exit b
        w = 0
      end block b
      a(i) = sum(w)
      w = a(i)
    end do
    do i = 1, n  != serial true-dependence(w)
      select case (int(a(i)))
      case (1); w = 1
      case (2:); w = 2
      end select
      a(i) = sum(w)
    end do
    do i = 1, n  != serial true-dependence(w)
      do x = 1., a(i)  != serial uncounted
        w = x
      end do
      a(i) = sum(w)
    end do
    do i = 1, n  != serial true-dependence(w)
      do while (a(i) > 1)  != serial uncounted
        w = a(i); a(i) = a(i)/2
      end do
      a(i) = sum(w)
    end do
    do i = 1, n  != serial true-dependence(w)
      do concurrent (j = 1:2, k = 1:int(a(i)))  != serial output-dependence(w)
        w(j) = 1
      end do
      a(i) = w(1)
      w(1) = a(i)
    end do
    do concurrent (i = 1:n, j = 1:2)  != serial output-dependence(a)
      a(i) = j
    end do
    k = 0
    do concurrent (i = 1:n) local(k)  != parallel private(k)
      k = i
      a(i) = k
    end do
    print *, k
  end subroutine
  subroutine kinds(a, n)
    real :: a(-200:200)
    integer(1) :: b
    integer :: two(2)
    real :: r
    do i = 1, n  != serial output-dependence(a)
      r = i
      a(int(r/2)) = i
    end do
    do i = 1, n  != serial output-dependence(a)
      a(abs(i - 5)) = i
    end do
    do i = -1, 1  != serial output-dependence(a)
      a(i/2) = i
    end do
    do i = 1, n  != serial output-dependence(a)
      a(iand(i, 3)) = i
    end do
    do i = 1, n  != serial output-dependence(a)
      two = [i, 1]
      a(two(2)) = i
    end do
    k = mod(p=3, a=7)
    print *, k
    k = merge(mask=.true., fsource=1, tsource=2)
    print *, k
    k = dim(y=1, x=5)
    print *, k
    k = lbound(a(:), 1)
    print *, k
    k = lbound((a), 1)
    print *, k
    associate (x => a, y => a(3:9:2), z => (a))
      k = lbound(x, 1)
      print *, k
      k = ubound(y, 1)
      print *, k
    end associate
    k = -7/2
    print *, k
    k = 16777217.0
    print *, k
    k = 2**(-1) - 2**2
    print *, k
  end subroutine
  subroutine say(c)
    type(cfg) :: c
    if (c%verbose) print *, 1
  end subroutine
  subroutine assocptr(a, n)
    real, target :: a(:)
    real, pointer :: p(:)
    integer, target :: k1, k2
    integer, pointer :: q
    k1 = 1; k2 = 2
    q => k1
    associate (m => q)
      q => k2
      q = 7
      print *, m
    end associate
    p => a(2:)
    associate (x => p)
      p => a
      do i = 1, n  != serial true-dependence(p)
        x(i) = p(i)
      end do
    end associate
  end subroutine
  subroutine rk(a, n)
    real :: a(..)
    select rank (a)
    rank (1)
      do i = 2, n  != serial true-dependence(a)
        a(i) = a(i - 1)
      end do
    end select
  end subroutine
  subroutine poly(x, n)
    class(*) :: x(:)
    select type (x)
    type is (real)
      do i = 2, n  != serial true-dependence(x)
        x(i) = x(i - 1)
      end do
      do i = 1, n  != serial output-dependence(x)
        x(i) = 0
      end do
    end select
  end subroutine
  subroutine cplx(z, n)
    complex :: z(n)
    do i = 1, n  != serial output-dependence(z)
      call pairs(z(i))
    end do
  end subroutine
  function res(a, n) result(w)
    real :: a(n), w(3)
    do i = 1, n  != parallel lastprivate(w)
      w = a(i)
      a(i) = sum(w)
    end do
  end function
  subroutine hostlive(a, n)
    real :: a(n), w(3)
    call fill
    call show
  contains
    subroutine fill
      do i = 1, n  != parallel lastprivate(w)
        w = a(i)
        a(i) = sum(w)
      end do
    end subroutine
    subroutine show
      print *, w, i
    end subroutine
  end subroutine
  subroutine nml(a, n)
    real :: a(n), w(3)
    namelist /g/ w, t
    do i = 1, n  != parallel lastprivate(t, w)
      t = a(i); w = t
      a(i) = sum(w)
    end do
    write (*, g)
  end subroutine
end module
subroutine pairs(x)
  real :: x(4)
  x = 0
end subroutine
subroutine user(a, n, c)
  use l2
  type(cfg) :: c
  real :: a(n)
  do i = 1, n  != serial io
    a(i) = 0
    call say(c)
  end do
end subroutine
subroutine comidx(a, n)
  common /ci/ i
  real :: a(n)
  do i = 1, n  != serial output-dependence(a)
    call viaother(a)
  end do
end subroutine
subroutine viaother(a)
  common /ci/ kk(1)
  real :: a(*)
  a(kk(1)) = 0
end subroutine
subroutine dummyidx(a, n, k)
  real :: a(n)
  integer, save :: s
  do s = 1, n  != parallel
    a(s) = 0
  end do
  call e1(a, n)
end subroutine
function e0(a, n)
  real :: a(n), e2
  do i = 1, n  != parallel lastprivate(e2)
    e2 = a(i)
    a(i) = e2*2
  end do
  return
entry e2(a, n)
  e0 = 1
end function
subroutine viatarget(a, n, k)
  real :: a(*)
  integer, target :: k
  integer, pointer :: p
  p => k
  do i = 1, n  != serial output-dependence(a) true-dependence(k)
    k = k + 1
    a(p) = 0
  end do
end subroutine
