subroutine transposed(a, b, n)
  real :: a(n, n), b(n, n)
  do j = 1, n
    b(1, j) = 0
    do i = 1, n
      a(i, j) = b(j, i + 1) + a(i, i) + b(j, j)
    end do
  end do
end
