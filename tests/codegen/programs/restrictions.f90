! What OpenMP restricts. The marks are those of clauses.f90.
module amounts
  implicit none
  integer :: spare, lane
  integer, protected :: guarded(2)
  type amount
    integer :: value = 0
  contains
    procedure :: accumulate
    generic :: assignment(=) => accumulate
  end type
contains
  subroutine accumulate(to, from)
    class(amount), intent(inout) :: to
    type(amount), intent(in) :: from
    to%value = from%value + 1000
  end subroutine

  integer function larger(i, j)
    integer :: i, j
    larger = i + j
  end function

  subroutine set_lane(i)
    integer :: i
    lane = i
  end subroutine
end module

module counters
  implicit none
  type counter
    integer :: value
  end type
  type(counter) :: tally
  interface assignment(=)
    module procedure doubled
  end interface
contains
  subroutine doubled(to, from)
    type(counter), intent(out) :: to
    type(counter), intent(in) :: from
    to%value = 2*from%value
  end subroutine

  subroutine set_tally(i)
    integer :: i
    tally%value = i
  end subroutine
end module

subroutine defined_assignment(a, n)
  use amounts
  integer :: n, a(n), i
  type(amount) :: t
  do i = 1, n  ! - defined assignment
    t%value = i
    a(i) = a(i) + t%value
  end do
  a(1) = t%value
end subroutine

subroutine renamed_in_namelist(a, n)
  use amounts, only: other => spare
  integer :: n, a(n), i
  namelist /list/ other
  do i = 1, n  ! - NAMELIST
    other = i
    a(i) = a(i) + other
  end do
end subroutine

subroutine renamed_intrinsic(a, n)
  use amounts, only: max => larger
  integer :: n, a(n), i, top
  top = 0
  do i = 1, n  ! - `max` is taken
    if (a(i) > top) top = a(i)
  end do
  a(1) = top
end subroutine

subroutine generic_intrinsic(a, n)
  use amounts, only: larger
  integer :: n, a(n), i, top
  interface min
    procedure larger
  end interface
  top = 0
  do i = 1, n  ! - `min` is taken
    if (a(i) < top) top = a(i)
  end do
  a(2) = top
end subroutine

subroutine statement_function(a, n)
  integer :: n, a(n), i, k, kind
  kind(i) = i + 1
  k = 0
  do l = 1, n  ! - intrinsic `kind`
    k = k + 1
    a(k) = a(k) + kind(l)
  end do
end subroutine

subroutine not_definable(a, n, work)
  use amounts
  integer :: n, a(n), i
  integer, intent(in) :: work(2)
  do i = 1, n  ! - INTENT(IN)
    call through(work, a(i))
  end do
  do i = 1, n  ! - PROTECTED
    call through(guarded, a(i))
  end do
  a(5) = guarded(1)
end subroutine

subroutine through(work, k)
  integer :: work(2), k
  work = k
  k = sum(work)
end subroutine

subroutine short_index(wide, m)
  integer(2) :: i, m
  integer :: wide(-20000:20000)
  do i = -m, m  ! - overflow
    wide(i) = i
  end do
end subroutine

subroutine inner_limit(g, m, n, k)
  integer :: g(3, 20), m, n, k, i, j
  do i = 1, m  ! + parallel do private(j)
    do j = 1, n/k
      g(i, j) = g(i, j) + 1
    end do
  end do
end subroutine

subroutine in_concurrent(a, n)
  use amounts
  integer :: n, a(n), i
  do i = 1, n  ! - DO CONCURRENT
    call set_lane(i)
    a(i) = a(i) + lane
  end do
  lane = 4
  do concurrent (i = 1:n)
    a(i) = a(i) + lane
  end do
end subroutine

subroutine asynchronous_block(a, n)
  integer :: n, a(n), i
  do i = 1, n  ! - ASYNCHRONOUS
    block
      integer, asynchronous :: t
      t = a(i)
      a(i) = t + 1
    end block
  end do
end subroutine

impure elemental subroutine not_pure(k)
  integer, intent(inout) :: k
  integer :: i
  do i = 1, 9  ! + reduction(+:k)
    k = k + i
  end do
end subroutine

function result_as_copy(n)
  integer :: n, result_as_copy(100000), i
  result_as_copy = 0
  do i = 1, n  ! + allocatable
    result_as_copy = result_as_copy + i
  end do
end function

subroutine switched_by_data(x, n, y, m)
  integer :: n, m, x(n), y(*), i, j
  do j = 1, n  ! + if (1.0*m < 1e7 .and. n >= 1) then
    if (x(j) < -5000) then
      do i = 1, m
        y(i) = y(i) + j
      end do
    end if
  end do
end subroutine

subroutine interface_assignment(a, n)
  use counters
  integer :: n, a(n), i
  do i = 1, n  ! - defined assignment
    call set_tally(i)
    a(i) = a(i) + tally%value
  end do
  a(4) = tally%value
end subroutine

subroutine coarray(a, n)
  integer :: n, a(n), i
  integer, save :: c(100000)[*]
  do i = 1, n  ! - coarray
    c = i
    call takes_coarray(c, a(i))
  end do
contains
  subroutine takes_coarray(d, k)
    integer :: d(100000)[*], k
    k = k + d(2)
  end subroutine
end subroutine

subroutine undeclared(a, n)
  integer :: a(n), wide(100000)
  k = 0
  do i = 1, n  ! + if (.false.) print *, i, last
    k = k + 1
    last = a(k) + 7
    a(k) = last
  end do
  do j = 1, n  ! + if (.false.) print *, j, latest
    wide = j
    latest = sum(wide(:3))
    a(j) = a(j) + latest
  end do
  print *, i, last, j, latest
  k = 0
  do l = 1, n  ! - DATA
    k = k + 1
    a(k) = a(k) + initial
    data initial /4/
  end do
  print *, initial
end subroutine

subroutine shared_with_c(a, n)
  integer :: n, a(n), i, work, other
  common /for_c/ work, other
  bind(c) :: /for_c/
  do i = 1, n  ! - C may use it
    call set_work(i)
    a(i) = a(i) + work
  end do
end subroutine

subroutine set_work(i)
  integer :: i, work, other
  common /for_c/ work, other
  bind(c) :: /for_c/
  work = i
end subroutine

program restrictions
  interface
    impure elemental subroutine not_pure(k)
      integer, intent(inout) :: k
    end subroutine
    function result_as_copy(n)
      integer :: n, result_as_copy(100000)
    end function
  end interface
  integer :: a(20), wide(-20000:20000), g(3, 20), work(2), n, none, vast
  integer(2) :: m
  character(30) :: text = '20 20000 0 2000000000'
  read (text, *) n, m, none, vast
  a = 1; wide = 0; g = 0
  call defined_assignment(a, n)
  call renamed_in_namelist(a, n)
  print *, a
  call renamed_intrinsic(a, n)
  call generic_intrinsic(a, n)
  call statement_function(a, n)
  call not_definable(a, n, work)
  call short_index(wide, m)
  call inner_limit(g, none, n, none)
  call in_concurrent(a, n)
  call asynchronous_block(a, n)
  call not_pure(a)
  call switched_by_data(a, n, work, vast)
  call interface_assignment(a, n)
  call coarray(a, n)
  call undeclared(a, n)
  call shared_with_c(a, n)
  print *, a, work, sum(abs(wide)), g, maxval(result_as_copy(n))
end program
