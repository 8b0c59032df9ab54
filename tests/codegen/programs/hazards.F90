! Marked as clauses.f90 is.
#define LENGTH n
#define CLEAR(x) do i = 1, n; x(i) = 0; end do

subroutine macros(a, n, i)
  integer :: n, a(n), i
  CLEAR(a)
  do i = 1, n  ! - other cpp definitions
    a(i) = i
#ifdef RUNNING
    a(i) = a(max(i - 1, 1))
#endif
  end do
  do i = 1, LENGTH  ! + if ((LENGTH) >= 1) then
    a(i) = a(i)*3
  end do
end subroutine

subroutine one_user(a, n)
  integer :: n, a(n), i
  include 'body.inc'
end subroutine

subroutine other_user(a, n)
  integer :: n, a(n), i
  include 'body.inc'
end subroutine

subroutine two_ways(a, n)
  integer :: n, a(n), i
  a(1) = 5
entry other_way(a, n)
  do i = 1, n  ! - ENTRYs
    a(i) = a(i) + 1
  end do
end subroutine

subroutine only_with_openmp(a, n)
  integer :: n, a(n), i, step
  step = 0
  !$ step = 0*n
  do i = 1, n - 1  ! - `!$` lines
    a(i + step) = a(i) + 1
  end do
end subroutine

subroutine cpp_for_openmp(a, n)
  integer :: n, a(n), i, step
  step = 0
#ifdef _OPENMP
  step = 0*n
#endif
  do i = 1, n - 1  ! - `_OPENMP`
    a(i + step) = a(i) + 1
  end do
end subroutine

subroutine block_space(a, n)
  integer :: n, a(n), i
  do i = 1, n  ! + parallel do
    block
      integer :: space(150000)
      space = i
      a(i) = a(i) + sum(space(::1000))
    end block
  end do
end subroutine

subroutine hidden_flag(a, n)
  integer :: n, a(n), i
  do i = 1, n  ! - does not have that `tracing`
    call traced(a(i))
  end do
end subroutine

subroutine traced(k)
  integer :: k
  logical :: tracing
  common /flags/ tracing
  k = k + 1
  if (tracing) print *, k
end subroutine

subroutine overlaid(a, n)
  integer :: n, a(n), i, pair(2), first
  common /both/ pair
  equivalence (first, pair(1))
  do i = 1, n  ! - EQUIVALENCE
    call set_pair(i)
    a(i) = a(i) + pair(2)
  end do
end subroutine

subroutine set_pair(i)
  integer :: i, pair(2)
  common /both/ pair
  pair(1) = i
  pair(2) = 2*i
end subroutine

subroutine deep_frames(a, n)
  integer :: n, a(n), i
  do i = 1, min(n, 3)  ! + parallel do
    call deep(a(i))
  end do
end subroutine

subroutine deep(k)
  integer :: k, space(3000000)
  space = k
  k = space(k + 1) + 1
end subroutine

subroutine function_of_text(a, n)
  integer :: n, a(n), i, t, f, x
  f(x) = x*t
  do i = 1, n  ! - statement function
    t = i
    a(i) = f(a(i))
  end do
end subroutine

subroutine constructs(a, n)
  integer :: n, a(n), i, j, t
  outer: do i = 1, n  ! + private(j)
    do j = 1, 3
      if (j == i) cycle outer
      block
        integer :: own
        own = j*i
        a(i) = a(i) + own
      end block
    end do
  end do outer
  do concurrent (i = 1:n)  ! - DO CONCURRENT
    a(i) = a(i) - 1
  end do
  associate (b => a(2:n))
    do i = 1, n - 1  ! + private(t)
      t = b(i)
      b(i) = t + i
    end do
  end associate
end subroutine

recursive subroutine halves(a, n)
  integer :: n, a(n), i
  if (n < 2) return
  do i = 1, n  ! + parallel do
    a(i) = a(i) + 1
  end do
  call halves(a, n/2)
end subroutine

program hazards
  integer :: a(20), n, i
  logical :: tracing
  character(8) :: text = '20 F'
  common /flags/ tracing
  read (text, *) n, tracing
  call macros(a, n, i)
  call one_user(a, n)
  call other_user(a, n)
  call two_ways(a, n)
  call other_way(a, n)
  call only_with_openmp(a, n)
  call cpp_for_openmp(a, n)
  call block_space(a, n)
  call hidden_flag(a, n)
  call overlaid(a, n)
  call deep_frames(a, n)
  call function_of_text(a, n)
  call constructs(a, n)
  call halves(a, n)
  print *, a, i
end program
