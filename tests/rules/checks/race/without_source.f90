! What a routine without source may do is no finding, and may be the missing assignment.
module tables
  use missing_library, only: table
  implicit none
  type(table) :: knots
  real :: untouched, counted
contains
  subroutine looks_up(a, n)
    integer :: i, n
    real :: a(n)
    !$omp parallel do
    do i = 1, n
      a(i) = knots%points(i + 1)
    end do
  end

  subroutine fills_a_copy(a, n)
    integer :: i, n
    real :: a(n), work(3), early(3)
    !$omp parallel do private(work, early)
    do i = 1, n  ! error: the private copy of `early` is read before it is set. Use `firstprivate(early)`.
      call fill_elsewhere(work)
      a(i) = work(1) + early(1)
      call fill_elsewhere(early)
    end do
  end

  recursive subroutine descends(depth)
    integer :: depth
    if (depth > 0) call descends(depth - 1)
    call anything()
    counted = counted + 1
  end

  subroutine recurses(n)
    integer :: i, n
    !$omp parallel do
    do i = 1, n  ! error: race on `counted`: the write at without_source.f90:32 (through `tables::descends` called at without_source.f90:39) and the read at without_source.f90:32 (through `tables::descends` called at without_source.f90:39) meet: iteration 1 writes counted, iteration 2 reads it. A `private` clause does not reach a callee; make the variable `threadprivate`, or pass a private one as an argument.
      call descends(i)
    end do
  end

  subroutine sums_what_is_unknown(p, n)
    integer :: i, n
    real, pointer :: p
    real, external :: measured
    !$omp parallel do
    do i = 1, n  ! error: race on `p`: the write at without_source.f90:49 and the read at without_source.f90:49 meet: iteration 1 writes p, iteration 2 reads it. Add `reduction(+:p)`.
      p = p + measured(i + 1)
    end do
  end
end module

subroutine reads_what_may_be_a_constant(a, n)
  use missing_library, only: pi
  integer :: i, n
  real :: a(n), unset
  !$omp parallel do default(private) shared(a, n)
  do i = 1, n  ! error: the private copy of `unset` is read before it is set. Use `firstprivate(unset)`.
    a(i) = pi * unset
  end do
end

subroutine parses(lines, a, n)
  integer :: i, n
  character(*) :: lines(n)
  real :: a(n), t, u
  !$omp parallel do private(t, u)
  do i = 1, n
    read (lines(i), *) t
    call fill_elsewhere(u); a(i) = t + u
  end do
end

subroutine fills_a_component(knots, n)
  use missing_library, only: table
  integer :: i, n
  type(table) :: knots
  !$omp parallel do
  do i = 1, n  ! warning: possible race on `knots`: the write at without_source.f90:81 and the read at without_source.f90:81 may meet: iteration 1 might write the allocation of knots%points, and iteration 2 read it. If the iterations do keep apart, say so with `!$factran assume independent(knots)`.
    knots%points(i) = i
  end do
end
