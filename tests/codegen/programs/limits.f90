! Limits that lie in a variable which the loop changes. The marks are those of clauses.f90.
module meshes
  implicit none
  type mesh
    integer :: n, fixed(40)
    integer, allocatable :: cells(:)
  end type
  type plain
    integer :: n, work(3)
  end type
  type(mesh) :: tiles(2)
  integer :: pool(40)
  type view
    integer :: counts(40)
    integer, pointer :: to(:)
  end type
contains
  subroutine other_component(m)
    type(mesh) :: m
    integer :: i
    do i = 1, m%n  ! + parallel do
      m%cells(i) = m%cells(i) + i
    end do
    do i = 1, size(m%cells)  ! + parallel do
      m%cells(i) = 2*m%cells(i)
    end do
    do i = 1, m%fixed(1)  ! - limits depend
      m%fixed(i) = 3
    end do
  end subroutine

  subroutine bounds_only(a)
    integer, allocatable :: a(:)
    integer :: i
    do i = lbound(a, 1), ubound(a, 1)  ! + parallel do
      a(i) = a(i) + i
    end do
    do i = 1, size(a) - a(1)  ! - limits depend
      a(i) = 1
    end do
  end subroutine

  subroutine kernel(n, cells)
    integer :: n, cells(n), i
    do i = 1, n  ! + parallel do
      cells(i) = cells(i) + 5
    end do
  end subroutine

  subroutine overlapping(n, cells)
    integer :: n, cells(40), i
    do i = 1, n  ! - limits depend
      cells(i) = 30
    end do
  end subroutine

  subroutine by_name(n)
    integer :: n, i
    do i = 1, n  ! - limits depend
      pool(i) = 20
    end do
  end subroutine

  subroutine overlaid(n)
    integer :: n, i, first, all(40)
    equivalence (first, all(1))
    first = n
    do i = 1, first  ! - limits depend
      all(i) = 20
    end do
    n = all(3)
  end subroutine

  subroutine copied(a, n)
    integer :: a(40), n, i
    type(plain) :: p
    p%n = n
    do i = 1, p%n  ! - limits depend
      p%work = a(i)
      a(i) = sum(p%work)
    end do
  end subroutine

  subroutine through_pointer(v)
    type(view), target :: v
    integer :: i
    v%to => v%counts
    do i = 1, v%counts(1)
      v%to(i) = 4
    end do
  end subroutine

  subroutine wide_steps(n, side)
    integer :: n, side, i
    integer(8) :: k, at(n)
    k = 0
    do i = 1, n  ! + k_start = k
      k = k + int(side, 8)*side
      at(i) = k
    end do
    print *, at(n - 1)
    do i = 1, n  ! - might overflow
      k = k + int(side, 8)*n/7
      at(i) = k
    end do
    print *, at(n - 1)
  end subroutine
end module

program limits
  use meshes
  implicit none
  type(mesh) :: m
  type(view), target :: v
  character(2) :: length = '25'

  read (length, *) m%n
  allocate (m%cells(40), source=2)
  m%fixed = m%n
  v%counts = m%n
  call other_component(m)
  call bounds_only(m%cells)
  call kernel(m%n, m%cells)
  tiles = m
  call kernel(tiles(2)%n, tiles(2)%cells)
  pool = m%n
  call by_name(pool(2))
  call overlaid(pool(1))
  call overlapping(m%fixed(2), m%fixed)
  call copied(m%cells, m%n)
  call through_pointer(v)
  call wide_steps(m%n, m%n*m%n*m%n*10000)
  print *, m%cells, m%fixed, v%counts, tiles(2)%cells, pool
end program
