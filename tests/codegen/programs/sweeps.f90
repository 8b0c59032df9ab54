! Nests of serial loops. The marks are those of clauses.f90.
module relaxation
  implicit none
contains
  subroutine forwards(g, m, n, change)
    integer :: m, n, g(0:m + 1, 0:n + 1), change, i, j, new
    do j = 1, n  ! + reduction(max:change)
      do i = 1, m
        new = mod(g(i - 1, j) + 3*g(i, j - 1) + g(i + 1, j) + 5*g(i, j + 1), 1009)
        change = max(change, new - g(i, j))
        g(i, j) = new
      end do
    end do
  end subroutine

  subroutine backwards(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j, near(2)
    do 10 j = n, 1, -1  ! + private(j, i_tile, i, near)
      do 10 i = m, 2, -1
        near = [g(i + 1, j + 1), g(i + 1, j)]
        if (near(1) == 7) goto 10
        g(i, j) = mod(near(1) + 7*near(2) + g(i, j + 1), 1013)
10  continue
  end subroutine

  subroutine slanted(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j
    do j = 1, n
      do i = 1, m
        g(i, j) = mod(g(i - 1, j) + g(i + 1, j - 1), 1019)
      end do
    end do
  end subroutine

  subroutine overwritten_early(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j
    do j = 1, n
      do i = 1, m
        g(i, j) = mod(g(i - 1, j) + g(i, j - 1) + g(i - 1, j + 1), 1021)
      end do
    end do
  end subroutine

  subroutine running_value(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j, last
    last = 1
    do j = 1, n
      do i = 1, m
        if (i == 1) last = j
        g(i, j) = mod(last + g(i, j - 1), 1031)
        last = g(i, j)
      end do
    end do
  end subroutine

  subroutine row_buffer(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j, row(0:400)
    row = 2
    do j = 1, n
      do i = 1, m
        row(i) = row(i - 1) + g(i, j - 1)
        g(i, j) = mod(row(i), 1033)
      end do
    end do
  end subroutine

  subroutine left_early(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j
    do j = 1, n
      do i = 1, m
        if (g(i - 1, j) == 11) exit
        g(i, j) = mod(g(i - 1, j) + g(i, j - 1), 1039)
      end do
    end do
  end subroutine

  subroutine tallied(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j
    integer, allocatable :: tally(:)
    if (m == 2) allocate (tally(0:1), source=0)
    do j = 1, n
      do i = 1, m
        g(i, j) = mod(g(i - 1, j) + g(i, j - 1), 1049)
        if (m == 2) tally(mod(j, 2)) = tally(mod(j, 2)) + 1
      end do
    end do
    if (m == 2) g(0, 0) = tally(1)
  end subroutine

  subroutine pointed_at(g, m, n)
    integer :: m, n, g(0:m + 1, 0:n + 1), i, j
    integer, target :: digest
    digest = 0
    do j = 1, n
      do i = 1, m
        g(i, j) = mod(g(i - 1, j) + g(i, j - 1), 1051)
        block
          integer, pointer :: own
          own => digest
          own = mod(3*own + i, 1061)
        end block
      end do
    end do
    g(0, 0) = digest
  end subroutine
end module

program sweeps
  use relaxation
  implicit none
  integer :: g(120000), lengths(2, 4), round, m, n, i, change
  character(40) :: sizes = '0 3 2 300 301 3 299 301'

  read (sizes, *) lengths
  do round = 1, 4
    m = lengths(1, round)
    n = lengths(2, round)
    g = [(mod(i, 17), i = 1, size(g))]
    change = 0
    call forwards(g, m, n, change)
    call backwards(g, m, n)
    call slanted(g, m, n)
    call overwritten_early(g, m, n)
    call running_value(g, m, n)
    call row_buffer(g, m, n)
    call left_early(g, m, n)
    call tallied(g, m, n)
    call pointed_at(g, m, n)
    print *, change, sum(g), g(1:size(g):997)
  end do
end program
