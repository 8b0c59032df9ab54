#define BUMP(x) if (x > 2) then; total = total + x; else; total = total - 1; end if
#define LARGER(a, b) max(a, b)
module shapes
  implicit none
  type :: shape
  contains
    procedure :: sides
  end type
  type, extends(shape) :: square
  end type
contains
  pure integer function sides(self)
    class(shape), intent(in) :: self
    select type (self)
    type is (square); sides = 4
    class default; sides = 0
    end select
  end function

  elemental integer function clipped(n)
    integer, intent(in) :: n
    clipped = n; if (n > 3) clipped = 3
  end function

  recursive function fibonacci(n) result(f)
    integer, intent(in) :: n
    integer :: f
    f = n
    if (n < 2) return
    f = fibonacci(n - 1)
    f = f + fibonacci(n - 2)
  end function

  recursive subroutine descend(n)
    integer, intent(in) :: n
    if (n > 0) call descend(n - 1)
  end subroutine
end module

program new
  use shapes
  implicit none
  type(shape) :: blob
  type(square) :: box
  integer :: a(6), i, j, total
  !$omp parallel do collapse(2) default(none) &
  !$omp shared(a)
  do i = 1, 2
    do j = 1, 3
      a(3*i + j - 3) = 3*i + j - 3
    end do
  end do
  !$omp end parallel do
  total = blob%sides()
  total = total + box%sides()
  total = total + sum(clipped(a)) + fibonacci(6)
  call descend(200)
  do concurrent (i = 1:6)
    if (a(i) > 4) a(i) = 0
  end do
  outer: do i = 1, 4
    j = 0
    inner: do
      j = j + 1
      if (j > i) cycle outer
      if (i + j > 6) &
        & exit outer
      select case (j)
      case (1)
        total = total + 1
      case (2:2)
        cycle inner
      end select
      BUMP(j)
    end do inner
  end do outer
  do while (total > 20)
    if (mod(total, 3) == 0) then
      total = total - 4
    else if (mod(total, 3) == 1) then
      total = total - 1
    else
    end if
    if (total < 0) then
    end if
    total = total - 3
  end do
  do i = 1, 0; total = 0; end do
  do i = 1, 2; end do
  if (total > 0) where (a > 2) a = 1
  if (total > 0) total = LARGER(total, \
    1)
#ifdef NEVER
  if (total > 0) stop 'never'
#else
  if (total > 0 &
#ifdef NEVER
    .and. .false. &
#endif
    ) total = total + 1
#endif
  named: block
    integer :: k
    k = total
    associate (t => total)
      if (k > 1) exit named
      t = 0
    end associate
  end block named
  call show
  if (total > 0) goto 9
  print *, 'skipped'
9 continue
contains
  subroutine show; print *, total, a; end subroutine
end program
