! Marked as clauses.f90 is, for the default --min-work. A loop with no mark must stay as it is.
module steps
  implicit none
contains
  subroutine scale(a, n)
    integer :: n, i
    real :: a(n)
    do i = 1, n  ! + if(n >
      a(i) = 2*a(i) + 1
    end do
  end subroutine

  subroutine shift(a, n)
    integer :: n, i
    real :: a(n)
    do i = 1, n  ! + if (n >
      a(i) = a(i) - 1
    end do
  end subroutine

  subroutine nudge(a, n)
    integer :: n, i
    real :: a(n)
    do i = 1, n  ! - runs often
      a(i) = a(i) + 1
    end do
  end subroutine

  subroutine row(a, n, j)
    integer :: n, i, j
    real :: a(n)
    do i = 1, n
      a(i) = i + j
    end do
  end subroutine

  subroutine fill(g, n, m)
    integer :: n, m, j
    real :: g(n, m)
    do j = 1, m  ! + if(1.0*m*n >
      call row(g(:, j), n, j)
    end do
  end subroutine

  subroutine scatter(total, rounds)
    integer :: total(400000), rounds(3), i, k
    do k = 1, 3  ! - gains more
      do i = 1, 400000  ! + parallel do
        total(i) = total(i) + rounds(k)
      end do
    end do
  end subroutine

  subroutine tally(counts, bins, n)
    integer :: bins, counts(bins), n, i
    do i = 1, n  ! + *size(counts))
      counts(mod(i, 5) + 1) = counts(mod(i, 5) + 1) + 1
    end do
  end subroutine

  subroutine by_hand(a, n)
    integer :: n, i, j
    real :: a(n)
    !$omp parallel do
    do i = 1, n
      call inner(a(i:i), 1)
    end do
    !$omp end parallel do
    do j = 1, 2  ! - directive in it
      !$omp parallel
      !$omp do
      do i = 1, n
        a(i) = j
      end do
      !$omp end parallel
    end do
    do i = 1, n  ! + parallel do
      a(i) = sqrt(a(i))
    end do
  end subroutine

  subroutine inner(a, n)
    integer :: n, i
    real :: a(n)
    do i = 1, n
      a(i) = 3
    end do
  end subroutine
end module

program choices
  use steps
  implicit none
  real, allocatable :: a(:), g(:, :)
  integer, allocatable :: total(:)
  real :: few(10)
  integer :: n, m, i, j
  character(12) :: sizes = '40000 7'

  read (sizes, *) n, m
  allocate (a(n), g(n, m), total(400000))
  a = 1
  total = 0
  do i = 1, 10  ! - too little work
    few(i) = i
  end do
  call by_hand(a, n)
  call scale(a, n)
  do i = 1, m
    call shift(a, n)
    do j = 1, m
      call nudge(a, m)
      a(1) = a(2)
    end do
    print *, a(1), a(n)
  end do
  call fill(g, n, m)
  call scatter(total, [1, 2, 3])
  call tally(total, m, n)
  print *, few, g(n, :), total(1), total(400000)
end program
