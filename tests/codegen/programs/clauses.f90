! Each DO statement that ends in a comment says what must become of it: `+ TEXT` if it is made
! parallel with TEXT among the new lines before it, and `- TEXT` if it is declined for that reason.
module settings
  implicit none
  logical :: verbose = .false.
  integer :: offset = 3
end module

module kernels
  implicit none
  type point
    real :: x, y
  end type
  type bag
    integer, allocatable :: items(:)
  end type
contains
  subroutine scalars(a, n, total, most)
    integer :: n, a(n), total, most, i, t
    do i = 1, n  ! + private(t) reduction(+:total) reduction(max:most)
      t = mod(7*i, 11)
      a(i) = t
      total = total + t
      most = max(most, t)
    end do
  end subroutine

  subroutine last_values(a, n, i, t)
    integer :: n, a(*), i, t
    do i = 3, n  ! + if (n >= 3) then
      t = 2*i
      a(i) = t
    end do
  end subroutine

  subroutine any_step(a, first, last, step, i)
    integer :: a(*), first, last, step, i
    do i = first, last, step  ! + lastprivate(i)
      a(i) = i + step
    end do
  end subroutine

  subroutine inductions(a, b, n, k, m)
    integer :: n, a(*), b(*), k, i, j
    integer(8) :: m
    do i = 2, n, 2  ! + k_start = k
      k = k + 3
      a(k) = i
    end do
    do i = 1, n  ! + m_start = m
      do j = 1, i
        m = m + 1
        b(m) = i - j
      end do
    end do
  end subroutine

  subroutine histogram(a, n, counts, bins)
    integer :: n, a(n), bins, counts(0:bins - 1), i
    do i = 1, n  ! + allocate (counts, mold=counts_shared)
      counts(mod(a(i), bins)) = counts(mod(a(i), bins)) + 1
    end do
  end subroutine

  subroutine column(a, n, table, j)
    integer :: n, a(n), table(-1:, :), j, i
    do i = 1, n  ! + min(j, ubound(table_shared, 2))
      table(mod(i, 3), j) = max(table(mod(i, 3), j), a(i))
    end do
  end subroutine

  subroutine maybe_allocated(a, n, counts)
    integer :: n, a(*), i
    integer, allocatable :: counts(:)
    do i = 1, n  ! + if (allocated(counts)) then
      counts(mod(a(i), 4) + 1) = counts(mod(a(i), 4) + 1) + i
    end do
  end subroutine

  subroutine work_space(a, n, w, m)
    integer :: n, m, a(n), w(m), i, j
    do i = 1, n  ! + source=w_shared
      do j = 2, m
        w(j) = i*j
      end do
      a(i) = sum(w)
    end do
  end subroutine

  subroutine huge_work_space(a, n)
    integer :: n, a(n), i, j
    integer :: w(3000000)
    do i = 1, n  ! + allocatable :: w(:)
      do j = 1, 3000000
        w(j) = mod(i + j, 5)
      end do
      a(i) = w(i) + w(3000001 - i)
    end do
  end subroutine

  subroutine guarded(a, n, total)
    use settings
    integer :: n, a(n), total, i
    do i = 1, n  ! + if (.not. verbose) then
      total = total + a(i)
      if (verbose) print *, total
    end do
    do i = 1, n  ! + if(.not. verbose)
      a(i) = a(i) + 1
      if (verbose) print *, a(i)
    end do
  end subroutine

  subroutine carried_if_traced(a, n)
    use settings
    integer :: n, a(n), i, w(2)
    w = 7
    do i = 1, n  ! + firstprivate(w) lastprivate(w) if(.not. verbose)
      if (verbose) print *, w
      w = [i, a(i)]
      a(i) = w(1) + w(2)
    end do
  end subroutine

  subroutine shapes(g, n)
    integer :: n, g(n, n), i, j, t
    do j = 1, n  ! + schedule(static,
      do i = 1, j
        g(i, j) = i + j
      end do
    end do
    do j = 1, 2  ! + collapse(2)
      do i = 1, n
        t = g(i, j)
        g(i, j) = t*t
      end do
    end do
  end subroutine

  subroutine structures(a, n)
    integer :: n, a(n), i
    type(point) :: p
    do i = 1, n  ! + private(p)
      p%x = i
      p%y = 2
      a(i) = int(p%x*p%y)
    end do
  end subroutine

  subroutine leaves(a, n, quit)
    integer :: n, a(n), i
    logical :: quit
    do i = 1, n  ! - jumps out
      a(i) = i
      if (quit) return
    end do
  end subroutine

  pure subroutine in_pure(a, n)
    integer, intent(in) :: n
    integer, intent(out) :: a(n)
    integer :: i
    do i = 1, n  ! - pure procedure
      a(i) = i
    end do
  end subroutine

  subroutine unsized(a, n, w, t)
    integer :: n, a(n), w(*), i
    integer, optional :: t
    do i = 1, n  ! - has no declared size
      w(mod(i, 2) + 1) = w(mod(i, 2) + 1) + a(i)
    end do
    if (.not. present(t)) return
    do i = 1, n  ! - is optional
      t = t + a(i)
    end do
  end subroutine

  subroutine taken_name(a, n, max)
    integer :: n, a(n), max, i
    do i = 1, n  ! - `max` is taken
      if (a(i) > max) max = a(i)
    end do
  end subroutine

  subroutine moving_limit(a)
    integer :: a(40), i
    do i = 1, a(1)  ! - limits depend
      a(i) = 1
    end do
  end subroutine

  subroutine hosted(a, n)
    integer :: n, a(n), i, t
    do i = 1, n  ! - internal procedure reaches `t`
      t = i
      a(i) = twice()
    end do
  contains
    integer function twice()
      twice = 2*t
    end function
  end subroutine

  subroutine listed(a, n)
    integer :: n, a(n), i, t
    namelist /group/ t
    do i = 1, n  ! - NAMELIST
      t = a(i)
      a(i) = t*t
    end do
  end subroutine

  subroutine one_line(a, n)
    integer :: n, a(*), i
    a(1) = 0; do i = 2, n  ! - shares a line
      a(i) = i
    end do
  end subroutine

  subroutine callee(a, n)
    integer :: n, a(n), i
    do i = 1, n
      a(i) = a(i) + i
    end do
  end subroutine

  subroutine caller(g, n)
    integer :: n, g(n, n), j
    do j = 1, n  ! + parallel do
      call callee(g(:, j), n)
    end do
  end subroutine
end module

program clauses
  use kernels
  use settings
  implicit none
  integer :: a(400), b(900), g(30, 30), counts(0:6), table(-1:3, 4), w(5)
  integer :: n, i, t, k, most, round
  integer(8) :: m
  integer, allocatable :: dynamic(:)
  real :: big(4000000)
  character(12) :: sizes = '0 1 30'
  integer :: lengths(3)

  read (sizes, *) lengths
  big = 1
  do round = 1, 3
    n = lengths(round)
    a = 2; b = 0; g = 1; counts = 1; table = 4; w = 9
    t = 5; most = -1; k = 1; m = 2; i = -7
    call scalars(a, n, t, most)
    print *, t, most, a(:30)
    call last_values(a, n, i, t)
    print *, i, t, a(:30)
    call any_step(a, n + 1, 2, 1 - 2*round, i)
    print *, i, a(:31)
    call inductions(a, b, n, k, m)
    print *, k, m, a(:60), b(:470)
    call histogram(a, n, counts, 4 + round)
    call column(a, n, table, merge(99, round, n == 0))
    print *, counts, table
    if (n > 0 .and. .not. allocated(dynamic)) allocate (dynamic(4), source=1)
    call maybe_allocated(a, n, dynamic)
    if (n > 0) print *, dynamic
    call work_space(a, n, w, 2 + round)
    print *, w, a(:30)
    call huge_work_space(a, min(n, 4))
    verbose = n == 1
    call guarded(a, n, t)
    verbose = n > 1
    call guarded(a, n, t)
    call carried_if_traced(a, n)
    verbose = n == 1
    call carried_if_traced(a, n)
    print *, t, a(:30)
    if (n > 1) call shapes(g, n)
    call caller(g, n)
    call structures(a, n)
    print *, g, a(:30)
    call leaves(a, n, n == 1)
    call in_pure(a, n)
    call unsized(a, n, w, t)
    call unsized(a, n, w)
    call taken_name(a, n, most)
    a(1) = n
    call moving_limit(a)
    call hosted(a, n)
    call listed(a, n)
    call one_line(a, n)
    print *, a(:30), w, t, most, big(n + 1)
  end do
end program
