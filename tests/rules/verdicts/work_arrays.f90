module scratch
  real :: buffer(100)
  real, allocatable :: grown(:)
contains
  subroutine via_module(x, n)
    real :: x(n)
    buffer(1:n) = x
    x = buffer(n:1:-1)
  end subroutine
  subroutine via_shape(x, w)
    real :: x(:), w(0:)
    do i = 1, size(x)  != parallel
      w(i - 1) = x(i)
    end do
    x = w(0:size(x) - 1) + 1
  end subroutine
end module
subroutine via_common(x, n)
  real :: x(n)
  common /work/ w(100)
  do i = 1, n  != parallel
    w(i) = x(i)
  end do
  do i = 2, n  != parallel
    x(i) = w(i - 1)
  end do
end
program driver
  use scratch
  real :: a(100, 50), w(100), spare(100), kept(100), rows(0:100)
  real, allocatable :: own(:)
  read *, n, m, a
  do step = 1, 3  != serial uncounted
    do j = 1, 50  != parallel private(buffer) threadprivate(buffer)
      call via_module(a(1, j), min(n, 100))
    end do
    do j = 1, 50  != parallel private(w) threadprivate(w)
      call via_common(a(1, j), 100)
    end do
  end do
  do j = 1, 50  != parallel private(spare)
    call via_shape(a(:, j), spare)
  end do
  do j = 1, 50  != parallel private(i, rows)
    rows(0) = 0
    do i = 1, n  != serial true-dependence(rows)
      rows(i) = rows(i - 1) + a(i, j)
    end do
    a(1:n, j) = rows(1:n)
  end do
  do j = 1, 50  != serial true-dependence(w)
    w(1:j) = a(1:j, j)
    w(j + 1:) = w(j + 1:) + 1
    a(:, j) = w
  end do
  do j = 1, 50  != parallel lastprivate(kept)
    kept = a(:, j)
    a(:, j) = kept(100:1:-1)
  end do
  print *, kept
  do j = 1, 50  != parallel firstprivate(kept) lastprivate(kept)
    kept(1:9) = a(1:9, j)
    a(1:9, j) = kept(9:1:-1)
  end do
  print *, kept
  do j = 1, 50  != serial output-dependence(kept)
    kept(1:51 - j) = 0
    a(1, j) = kept(1)
  end do
  print *, kept
  do j = 1, 50  != parallel private(own)
    allocate (own(n))
    own(:) = a(1:n, j)
    a(1:n, j) = own(n:1:-1)
    deallocate (own)
  end do
  do j = 1, 50  != parallel private(i, k, w)
    do k = 1, m  != parallel private(i)
      do i = 1, n  != parallel
        w(i + (k - 1) * n) = a(i, j)
      end do
    end do
    a(1, j) = 0
    if (n > 0) a(1, j) = sum(w(1:n * m))
  end do
  print *, a
end
