! Loops that look parallel until copies, masks, pointers and second names are counted.
module m1
  logical :: debug
end module
module m2
  logical :: debug
contains
  subroutine logit(i)
    if (debug) print *, i
  end subroutine
end module
module lib
  real :: g(100)
  real, target :: tg(100)
  real, pointer :: gp(:)
  type box
    real, pointer :: p(:)
  end type
  type cnt
    integer :: k = 0
    real :: v(10)
  end type
  type al
    real, allocatable :: v(:)
  end type
  interface
    pure real function peek(i)
      integer, intent(in) :: i
    end function
  end interface
contains
  subroutine seti(x, i)
    real :: x(*)
    x(i) = 1
  end subroutine
  subroutine copyout(a, b, n)
    real :: a(200), b(:)
    do i = 1, n  != serial output-dependence(a)
      call seti(a(1:200:2), i)
    end do
    do i = 1, n  != serial output-dependence(b)
      call seti(b, i)
    end do
  end subroutine
  subroutine guardedlast(a, n, m, flag, t, u)
    real :: a(n)
    logical :: flag
    do i = 1, n  != parallel firstprivate(t) lastprivate(t)
      if (flag) t = a(i)
    end do
    do i = 1, n  != parallel firstprivate(u) lastprivate(u) private(j)
      do j = 1, m  != parallel lastprivate(u)
        u = a(i)
      end do
    end do
  end subroutine
  subroutine masked(a, b, n, mask)
    real :: a(n, n), b(n, n), w(n)
    logical :: mask(n, n)
    w = 0
    do j = 1, n  != serial true-dependence(w)
      do concurrent (i = 1:n, mask(i, j))  != parallel
        w(i) = a(i, j)
      end do
      b(:, j) = w
    end do
    do j = 1, n  != serial true-dependence(w)
      where (mask(:, j)) w = a(:, j)
      b(:, j) = w
    end do
    do j = 1, n  != serial true-dependence(w)
      forall (i = 1:n, mask(i, j)) w(i) = a(i, j)
      b(:, j) = w
    end do
    do j = 1, n  != serial true-dependence(w)
      forall (i = 1:n) w(i) = a(i, j)
      b(:, j) = w
    end do
    do j = 1, n  != serial true-dependence(w)
      where (mask(:, j))
        w = a(:, j)
      elsewhere
        w = 0
      end where
      b(:, j) = w
    end do
  end subroutine
  subroutine assoc(a, b, n)
    real :: a(n), b(n), s
    associate (t => s)
      do i = 1, n  != serial output-dependence(s)
        t = a(i)
        b(i) = t*t
      end do
    end associate
    associate (x => a(2:n), y => a(1:n-1))
      do i = 1, n - 1  != serial true-dependence(a)
        x(i) = y(i)
      end do
    end associate
    k = 1
    do i = 1, n  != serial output-dependence(a) true-dependence(k)
      associate (x => a(k))
        k = i
        x = b(i)
      end associate
    end do
  end subroutine
  subroutine equiv(a, b, n)
    real :: a(n), b(n), w(4), v(4), x, y, e(4), f(4), p(100), q(100)
    equivalence (w, v), (x, y), (e, f), (p(2), q(1))
    do i = 1, n  != serial output-dependence(v, w)
      w(1) = a(i)
      b(i) = v(1)
    end do
    do i = 1, n  != serial output-dependence(x, y)
      x = a(i)
      b(i) = y
    end do
    do i = 1, n  != parallel firstprivate(e) lastprivate(e)
      e(1) = a(i)
      b(i) = e(1)
    end do
    b(1) = f(1)
    do i = 1, 50  != serial true-dependence(p, q)
      call seti(q, i)
      b(i) = p(i)
    end do
  end subroutine
  subroutine purecall(n)
    do i = 1, n  != serial true-dependence(g)
      g(i) = peek(i)
    end do
  end subroutine
  subroutine shadow(a, n)
    use m1
    use m2, only: logit
    real :: a(n)
    do i = 1, n  != serial io
      a(i) = 0
      call logit(i)
    end do
  end subroutine
  subroutine blk(a, n, r)
    real :: a(n), r(n)
    do m = 9, 1, -1  != serial true-dependence(a)
      block
        real :: w(m)
        w = 0
        do i = 1, n  != parallel lastprivate(w)
          w(:) = a(i)
          a(i) = sum(w)
        end do
        if (m > 1) r(m) = w(2)
      end block
    end do
  end subroutine
  subroutine ptrs(p, q, a, n)
    integer, pointer :: p, q
    real :: a(*)
    p = 0
    q = 1
    print *, p
    do i = 1, n  != serial true-dependence(a)
      a(i + p) = a(i)
    end do
  end subroutine
  subroutine targs(p, q, n)
    real, target :: p(:), q(:)
    do i = 1, n  != serial true-dependence(p)
      p(i) = q(i)
    end do
    do i = 1, n  != serial true-dependence(p)
      p(i) = tg(i)
    end do
    do i = 1, n  != serial true-dependence(gp)
      gp(i) = tg(i)
    end do
  end subroutine
  subroutine boxes(b, n)
    type(box) :: b(n), t
    do i = 1, n  != serial true-dependence(b)
      b(i)%p(1) = b(i)%p(1) + 1
    end do
    do i = 1, n  != serial output-dependence(t) true-dependence(tg)
      t = b(i)
      tg(i) = t%p(1)
    end do
  end subroutine
  subroutine viaptr(p, i)
    real, pointer, intent(in) :: p(:)
    p(i) = 1
  end subroutine
  subroutine autotarget(b, n)
    real :: b(n)
    real, target :: a(100)
    do i = 1, n  != serial true-dependence(a)
      call viaptr(a(2:), i)
      b(i) = a(i)
    end do
  end subroutine
  subroutine reset(c)
    type(cnt), intent(out) :: c
  end subroutine
  subroutine drop(v)
    real, allocatable, intent(out) :: v(:)
  end subroutine
  subroutine outs(c, n, b, v)
    type(cnt) :: c(n), d
    real :: b(n)
    real, allocatable :: v(:)
    do i = 2, n  != serial true-dependence(c)
      b(i) = c(i - 1)%k
      call reset(c(i))
    end do
    d%k = 5
    call reset(d)
    print *, d%k
    do i = 1, n  != serial true-dependence(v)
      if (allocated(v)) b(i) = 1
      call drop(v)
    end do
  end subroutine
  subroutine moves(x, n)
    real, allocatable :: a(:), b(:)
    type(al) :: x(n)
    allocate (a(5), b(10))
    call move_alloc(b, a)
    k = size(a)
    print *, k
    deallocate (a)
    allocate (a(3))
    call drop(a)
    allocate (b(2))
    b = [b, 1.0]
    k = size(b)
    print *, k
    do i = 2, n  != serial anti-dependence(x)
      call move_alloc(x(i)%v, x(i - 1)%v)
    end do
    do i = 1, n  != parallel
      allocate (x(i)%v(i))
      x(i)%v = 0
    end do
    do i = 1, n  != serial true-dependence(b)
      b = [b, 1.0]
    end do
  end subroutine
  function at(i) result(p)
    real, pointer :: p
    p => tg(i)
  end function
  subroutine ptrfun(n, b)
    real, pointer :: p
    real :: b(n)
    real, target :: s
    do i = 2, n  != serial true-dependence(tg)
      tg(i) = at(i - 1)
    end do
    do i = 2, n  != serial true-dependence(p, tg)
      p => tg(i - 1)
      tg(i) = p
    end do
    do i = 2, n  != serial true-dependence(p, tg)
      p => at(i - 1)
      tg(i) = p
    end do
    p => s
    do i = 1, n  != parallel lastprivate(s)
      s = b(i)
      b(i) = s*s
    end do
    b(1) = p
    do i = 1, n  != serial output-dependence(p)
      p => tg(i)
      p = 0
    end do
  end subroutine
  subroutine chars(c, d, n, idx, a)
    character(*) :: c
    character(8) :: d(n), t
    integer :: idx(n), v(2)
    real :: a(n)
    do i = 1, n  != serial output-dependence(c)
      c(i:i) = 'x'
    end do
    t = ''
    do i = 1, n  != serial true-dependence(t)
      t(1:i) = 'x'
      d(i) = t
    end do
    do i = 1, n  != serial output-dependence(a)
      a(idx(i:i + 1)) = 0
    end do
    do i = 1, n  != parallel
      write (d(i), '(i8)') i
    end do
    do i = 1, n  != parallel lastprivate(n)
      n = idx(i)
      a(i) = n
    end do
  end subroutine
  subroutine bare(k)
    save
    k = j
    j = j + 1
  end subroutine
  subroutine usebare(a, n)
    real :: a(n)
    do i = 1, n  != serial true-dependence(j)
      call bare(k)
      a(i) = k
    end do
    call bare(k1)
    call bare(k2)
    k = k2 - k1
    print *, k
  end subroutine
  subroutine idxptr(a, n)
    real :: a(n)
    integer, target :: i
    integer, pointer :: p
    p => i
    do i = 1, n  != serial aliased-index
      a(i) = p
    end do
    associate (q => j)
      do j = 1, n  != serial aliased-index
        a(j) = q
      end do
    end associate
  end subroutine
  subroutine cond(a, n, inc, size, idx, o)
    real :: a(*)
    integer :: size, idx(:)
    integer, optional :: o
    do i = 1, n  != serial output-dependence(a)
      if (n > 5) a(i*idx(7)) = 0
    end do
    do i = 1, n  != serial output-dependence(a)
      if (present(o)) a(i*o) = 0
    end do
    block
      integer :: inc
      inc = 3
    end block
    do i = 1, n  != conditional if(inc /= 0)
      a(i*inc) = 0
    end do
    k = inc
    associate (k => size)
      do i = 1, n  != conditional if(inc /= 0)
        a(i*inc) = k
      end do
    end associate
  end subroutine
end module
subroutine ent(a, n)
  real :: a(n), w(10)
  save w
  do i = 1, n  != parallel lastprivate(w)
    w = a(i)
    a(i) = sum(w)
  end do
  return
entry ent2(a, n)
  a(1) = w(1)
end subroutine
subroutine cray(a, n)
  real :: a(n), b(n)
  pointer (ip, b)
  ip = loc(a(2))
  do i = 1, n - 1  != serial output-dependence(ip)
    b(i) = a(i)
  end do
end subroutine
