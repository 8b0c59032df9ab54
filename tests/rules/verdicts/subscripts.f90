subroutine subscripts(a, c, idx, n, m, lda, k)
  real :: a(*), c(lda, *)
  integer :: idx(n)
  do i = 2, n  != serial true-dependence(a)
    a(i) = a(i - 1)
  end do
  do i = 1, n  != serial anti-dependence(a)
    a(i) = a(i + 1)
  end do
  do i = 1, n  != serial output-dependence(a)
    a(i / 2 + 1) = i
  end do
  do i = 1, n  != serial output-dependence(a)
    a(mod(i, 4) + 1) = i
  end do
  do i = 1, 4  != parallel
    a(mod(i, 4) + 1) = i
  end do
  do i = 1, n  != parallel
    a(min(i, n)) = a(max(i, 1))
  end do
  do i = 1, n, 2  != parallel
    a(i) = a(i + 1)
  end do
  do i = n, 1, -1  != serial true-dependence(a)
    a(i) = a(i + 1)
  end do
  do i = 1, n, k  != parallel
    a(i) = 2 * a(i)
  end do
  do j = 1, n  != conditional if(m <= lda) private(i)
    do i = 1, m  != parallel
      a(i + (j - 1) * lda) = 0
    end do
  end do
  do j = 1, n  != parallel private(i)
    do i = 1, m  != parallel
      a(i + (j - 1) * m) = 0
    end do
  end do
  do j = 1, n  != parallel private(i)
    do i = 1, j  != parallel
      a(i + j * (j - 1) / 2) = 0
    end do
  end do
  do j = 1, n  != parallel private(i)
    do i = 1, j - 1  != parallel
      c(i, j) = c(j, i)
    end do
  end do
  do i = 1, n  != conditional if(k + n <= 0 .or. k >= 0, k <= 0 .or. n <= k)
    a(i + k) = a(i)
  end do
  do i = 1, n  != serial output-dependence(a)
    a(idx(i)) = i
  end do
  !$factran assume distinct(idx)
  do i = 1, n  != parallel assuming(57)
    a(idx(i)) = i
  end do
  !$factran assume independent(a)
  do i = 1, n  != parallel assuming(61)
    a(idx(i)) = a(idx(i) + 1)
  end do
  do j = 2, n  != serial true-dependence(c)
    c(1:m, j) = c(1:m, j - 1)
  end do
  do j = 1, n  != parallel
    where (c(1:m, j) > 0) c(1:m, j) = 0
    forall (i = 1:m) c(i, j) = i
  end do
end
