program goals
  real :: a(40, 40), b(40, 40), w(40)
  a = 1
  n = 40
  do j = 1, n
    call prepare ! +
    do i = 1, n
      b(i, j) = w(i)
    end do
  end do
  do j = 2, n
    call prepare
    do i = 1, n
      a(i, j) = a(i, j - 1) + w(i) / 100
    end do
  end do
  do m = 1, 5
    call halve(w, n)
    do i = 1, n
      w(i) = w(i) + 1
    end do
  end do
  do j = 1, n
    call halve(a(1, j), n) ! +
    call halve(b(1, j), j * j / n) ! - division
  end do
  call triangle(a, 40, 30)
  do m = 1, 5
    call drive(a, n)
  end do
  print *, sum(a), sum(b), sum(w)
contains
  subroutine prepare
    w = a(:, j - j / 2) + j
  end subroutine prepare
end program goals

subroutine triangle(a, lda, n)
  real :: a(lda, *)
  do k = 1, n - 1
    call halve(a(k + 1, k), n - k) ! +
  end do
end subroutine triangle

subroutine halve(x, n)
  real :: x(*)
  do i = 1, n
    x(i) = x(i) / 2
  end do
end subroutine halve
