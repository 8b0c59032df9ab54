! After each heading: the intents that its arguments end with, in order. `-` is none.
module shapes
  implicit none
  type :: base
    real :: size = 1
  contains
    procedure :: grow => grow_base
    procedure :: show
  end type base
  type, extends(base) :: derived
  contains
    procedure :: grow => grow_derived
  end type derived
  interface
    subroutine declared(p, q)
      real :: p, q
    end subroutine declared
    subroutine promised(p)
      real, intent(inout) :: p
    end subroutine promised
  end interface
contains
  subroutine grow_base(self, by) ! - -
    class(base) :: self
    real :: by
    self%size = self%size + by
  end subroutine grow_base

  subroutine grow_derived(self, by) ! - -
    class(derived) :: self
    real :: by
    by = self%size
  end subroutine grow_derived

  subroutine show(self) ! in
    class(base) :: self
    print *, self%size
  end subroutine show

  subroutine three(a, b, c, n) ! in out inout in
    real, dimension(n) :: a
    real b(n), c(n)
    integer n, i
    do i = 1, n
      b(i) = a(i)
      c(i) = c(i) + 1
    end do
  end subroutine three

  subroutine sometimes(x, flag) ! inout in
    real :: x  ! stays a comment
    logical :: flag
    if (flag) x = 1
  end subroutine sometimes

  subroutine literal_given(x, flag) ! - in
    real :: x
    logical :: flag
    if (flag) x = 1
  end subroutine literal_given

  subroutine counter_given(k) ! -
    integer :: k
    if (k < 0) k = 0
  end subroutine counter_given

  subroutine part_of(a) ! inout
    real :: a(2)
    a = 0
  end subroutine part_of

  subroutine start_of(a, n, total) ! out in out
    integer :: n
    real :: a(n), total
    a(1:n) = 7
    total = sum(a)
  end subroutine start_of

  subroutine running(a, n) ! inout in
    integer :: n, i
    real :: a(n)
    do i = 1, n
      a(i) = a(n) + 1
    end do
  end subroutine running

  subroutine most_of(a, n) ! inout in
    integer :: n
    real :: a(n, 1)
    a(2:n, :) = 8
  end subroutine most_of

  subroutine all_of(a, text) ! out out
    real :: a(:)
    character(*) :: text
    a = 0
    text = 'x'
  end subroutine all_of

  subroutine nearly(a, n) ! inout in
    integer :: n, i
    real :: a(n)
    do i = 1, n
      if (i == 2) cycle
      a(i) = 0
    end do
  end subroutine nearly

  subroutine reshaping(list, b) ! inout inout
    real, allocatable :: list(:)
    type(base) :: b
    list = [1.0]
    b = base(2.0)
  end subroutine reshaping

  subroutine twinned(x, y) ! in inout
    real :: x, y
    y = x + 1
  end subroutine twinned

  subroutine sized(a) ! inout
    real :: a(:)
    real :: work(size(a))
    work = 1
    a = work
  end subroutine sized

  subroutine written(x) ! inout
    real, intent(inout) :: x
  end subroutine written

  subroutine passes_on(x) ! inout
    real :: x
    call written(x)
  end subroutine passes_on

  subroutine never_called_helper(x) ! inout
    real :: x
  contains
    subroutine helper
      x = 0
    end subroutine helper
  end subroutine never_called_helper

  subroutine as_argument(x) ! -
    real :: x
    print *, x
  end subroutine as_argument

  subroutine takes(f) ! -
    interface
      subroutine f(x)
        real :: x
      end subroutine f
    end interface
    call f(1.0)
  end subroutine takes
end module shapes
