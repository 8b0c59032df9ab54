! Copies that hold a part of an array. The marks are those of clauses.f90.
module parts
  implicit none
  integer, parameter :: kinds = 6
contains
  subroutine few_bins(a, n, bins)
    integer :: n, a(n), bins(5000000), i, k
    do i = 1, n  ! + min(kinds, ubound(bins_shared, 1))
      do k = 1, kinds
        bins(k) = bins(k) + mod(a(i), k)
      end do
    end do
  end subroutine

  subroutine window(a, n, g, first, last, j)
    integer :: n, a(n), g(0:, :), first, last, j, i, k
    do i = 1, n  ! + max(first - 1, lbound(g_shared, 1))
      do k = first, last
        g(k - 1, j) = min(g(k - 1, j), a(i) - k)
        g(k + 1, j) = min(g(k + 1, j), i*k)
      end do
    end do
  end subroutine

  subroutine product_of(g, m, n, x, y)
    integer :: m, n, g(40, *), x(*), y(*), i, j
    do j = 1, n  ! + y_shared => y(1:m)
      if (x(j) /= 0) then
        do i = 1, m
          y(i) = y(i) + g(i, j)*x(j)
        end do
      end if
    end do
  end subroutine

  subroutine mirror(g, m, n, work)
    integer :: m, n, g(40, *), work(*), i, j
    do j = 1, n  ! + allocate (work(1:m))
      call fill(work, g(1, j), m)
      do i = 1, m
        g(i, j) = work(m + 1 - i)
      end do
    end do
  end subroutine

  subroutine fill(to, from, m)
    integer :: m, to(*), from(*), i
    do i = 1, m
      to(i) = from(i) + i
    end do
  end subroutine

  subroutine two_rows(g, m, n, work, ld)
    integer :: m, n, ld, g(40, *), work(ld, *), i, j
    do j = 1, n  ! + work_shared => work(1:min(ld, m), 1:2)
      do i = 1, m
        work(i, 1) = g(i, j)
        work(i, 2) = j
      end do
      do i = 1, m
        g(i, j) = work(m + 1 - i, 1)*work(i, 2)
      end do
    end do
  end subroutine

  subroutine with_gap(g, m, n, work)
    integer :: m, n, g(40, *), work(*), j
    do j = 1, n  ! - has no declared size
      work(1) = g(1, j)
      work(m + 3) = g(2, j)
      g(3, j) = work(1) + work(m + 3)
    end do
  end subroutine

  subroutine reads_first(g, n, work)
    integer :: n, g(40, *), work(*), j
    do j = 1, n  ! - has no declared size
      work(2) = g(1, j)
      g(2, j) = work(1) + work(2)
    end do
  end subroutine

  subroutine large_and_live(g, m, n, work)
    integer :: m, n, g(40, *), work(5000000), i, j
    do j = 1, n  ! + work = work_shared(lbound(work, 1):ubound(work, 1))
      do i = 2, m
        work(i) = g(i, j) + work(1)
      end do
      do i = 2, m
        g(i, j) = work(m + 2 - i)
      end do
    end do
  end subroutine

  subroutine own_length(bins, n, m)
    integer :: n, m, bins(n), i, k
    do i = 1, size(bins)  ! + mold=bins_shared
      do k = 1, m
        bins(k) = bins(k) + i
      end do
    end do
  end subroutine

  subroutine inner_name(bins, n)
    integer :: n, bins(40), i
    integer :: wide(10000)
    wide = 0
    do i = 1, n  ! + min(8, ubound(wide_shared, 1))
      block
        use, intrinsic :: iso_fortran_env, only: byte => character_storage_size
        wide(1:byte) = wide(1:byte) + i
      end block
    end do
    bins = wide(:40)
  end subroutine

  ! `far` means nothing unless it is used.
  subroutine unused_limit(y, m, n, far, mode)
    integer :: m, n, far, mode, y(*), i
    do i = 1, n  ! - has no declared size
      y(1:m) = y(1:m) + i
      if (mode > 9) y(far) = y(far) + 1
    end do
    do i = 31, n  ! + if (n >= 31) then
      y(1:far) = y(1:far) + i
    end do
  end subroutine

  subroutine with_large_callee(a, n)
    integer :: n, a(n), i
    do i = 1, n  ! + parallel do
      call large_callee(a(i))
    end do
    do i = 1, n  ! - kB of stack
      call measuring_callee(a(i))
    end do
    do i = 1, n  ! - kB of stack
      call selecting_callee(a(i))
    end do
    do i = 1, n  ! - kB of stack
      call converting_callee(a(i))
    end do
  end subroutine

  subroutine large_callee(k)
    integer :: k, small(3), wide(-1:900000), other
    integer, dimension(2, 800000) :: pairs, more  ! both are large
    !GCC$ unroll 2
    do other = 1, 3
      small(other) = 1
    end do
    wide(-1:2) = k
    pairs(:, 7) = wide(0)
    more(:, 9) = pairs(:, 7) + lbound(wide, 1)
    other = size(more)
    k = more(2, 9) + small(2) + other
  end subroutine

  subroutine measuring_callee(k)
    integer :: k, wide(900000)
    integer :: few(size(wide)/300000)
    wide(1) = k; few = 1
    k = wide(1) + sum(few)
  end subroutine

  subroutine selecting_callee(k)
    integer :: k, wide(300000)
    wide(1) = k
    select case (k)
    case (:size(wide))
      k = wide(1) + 1
    end select
  end subroutine

  subroutine converting_callee(k)
    integer :: k, wide(300000)
    wide(1) = k
    k = int(wide(1), size(wide)/75000) + 1
  end subroutine
end module

program sections
  use parts
  implicit none
  integer, save :: large(5000000)
  integer :: a(30), g(40, 30), y(40), work(80), lengths(2, 4), round, m, n, i
  character(30) :: sizes = '0 0 0 7 5 0 9 30'

  read (sizes, *) lengths
  do round = 1, 4
    m = lengths(1, round)
    n = lengths(2, round)
    a = [(mod(7*i, 5), i = 1, 30)]
    g = reshape([(mod(i, 13), i = 1, 1200)], [40, 30])
    y = 3; work = 4; large(:50) = 1
    call few_bins(a, n, large)
    call window(a, n, g, 2, m, round)
    call product_of(g, m, n, a, y)
    print *, large(:8), g(:12, :4), y
    call own_length(y, 40, m)
    call unused_limit(y, m, n, huge(n) - m, round)
    print *, y
    call inner_name(y, n)
    print *, y
    call mirror(g, m, n, work)
    print *, g(:10, :), work
    call two_rows(g, m, n, work, m + round)
    print *, g(:10, :), work
    call with_gap(g, m, n, work)
    call reads_first(g, n, work)
    call large_and_live(g, m, n, large)
    call with_large_callee(a, n)
    print *, g(:10, :), work, large(:12), a
  end do
end program
