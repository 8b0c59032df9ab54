module grids
  type cell
    real :: mass, speed(3)
  end type
  type mesh
    real, allocatable :: old(:), new(:)
    real :: step
  end type
  integer, parameter :: width = 4
  real, allocatable :: field(:, :)
contains
  pure real function squared(x)
    real, intent(in) :: x
    real :: t
    t = x
    squared = t * t
  end
  subroutine smooth_column(v, m)
    integer :: m, k
    real :: v(m)
    do k = 2, m
      v(k) = v(k) + v(k - 1)
    end do
  end
  recursive subroutine descend(depth, x)
    integer :: depth
    real :: x
    if (depth > 0) call descend(depth - 1, x)
    x = x + 1
  end
end

program look_alikes
  use grids
  use omp_lib
  implicit none
  integer, parameter :: n = 100
  integer :: i, j, k, sweep, best, counts(10), found
  real :: a(n), flat(n * n), t, x, top, row(width)
  real, allocatable :: work(:)
  real, pointer :: view(:)
  real, target :: table(n, n)
  logical :: is_odd
  character(20) :: text
  type(cell) :: cells(n), one
  type(mesh) :: m
  allocate (field(n, n), m%old(n), m%new(n))
  call random_number(a)
  do sweep = 1, 3
    !$omp parallel do default(none) shared(m) schedule(static, 4)
    do i = 2, n - 1
      m%new(i) = m%step * squared(m%old(i - 1) + m%old(i + 1))
    end do
    !$omp parallel do private(one, row, text)
    do i = 1, n
      one = cells(i)
      one%mass = 1
      row(:) = 0
      do k = 1, width
        row(k) = row(k) + one%speed(1)
      end do
      write (text, *) (row(j), j = 1, 1)
      cells(i) = one
      cells(i)%mass = len_trim(text)
      call descend(3, a(i))
      call smooth_column(field(:, i), n)
      call smooth_column(flat((i - 1) * n + 1), n)
    end do
  end do
  !$omp parallel private(work, view)
  allocate (work(n))
  !$omp do
  do j = 1, n
    view => table(:, j)
    work = field(:, j)
    view = work
  end do
  !$omp end do nowait
  deallocate (work)
  if (omp_get_thread_num() == 0) found = 0
  !$omp end parallel
  !$omp parallel do private(t, is_odd, x, k)
  do i = 1, n
    is_odd = a(i) > 0.5
    if (is_odd) t = a(i)
    if (is_odd) a(i) = t
    if (a(i) > 1) then
      x = 1
    else
      x = 2
    end if
    k = 0
    do while (k < x)
      k = k + 1
    end do
    flat(2 * i) = flat(2 * i - 1) + k
  end do
  counts = 0
  !$omp parallel do reduction(+:counts) private(k)
  do i = 1, n
    k = int(a(i) * 9) + 1
    counts(k) = counts(k) + 1
  end do
  top = 0
  !$omp parallel do
  do i = 1, n
    !$omp critical
    if (a(i) > top) then
      top = a(i)
      best = i
    end if
    !$omp end critical
  end do
  !$omp target teams distribute parallel do map(tofrom: table) private(x)
  do j = 1, n
    x = 0
    !$omp simd reduction(+:x) private(t)
    do i = 1, n
      t = table(i, j)
      x = x + t
    end do
    a(j) = x
  end do
  do concurrent (i = 1:n, j = 1:n)
    field(i, j) = table(j, i)
  end do
  !$omp parallel do
  do i = 1, n
    if (i == 1) x = a(i)
  end do
  !$omp parallel do ordered(1)
  do i = 2, n
    !$omp ordered depend(sink: i - 1)
    a(i) = a(i - 1)
    !$omp ordered depend(source)
  end do
  !$omp parallel do
  !$factran assume distinct(counts)
  do i = 1, 10
    a(counts(i)) = 0
  end do
  print *, (a(i), i = 1, n), best, x, found
end
