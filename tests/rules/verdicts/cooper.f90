! The loops of Cooper 2.1 and 2.7.
subroutine unknown_side_effects(n)
  common /pair/ x(100), y(100)
  do i = 1, n  != parallel
    call looks_at_y(i)
    x(i) = x(i) + y(i)
  end do
  do i = 1, n  != serial true-dependence(y)
    call changes_y(i)
    x(i) = x(i) + y(i)
  end do
end
subroutine looks_at_y(i)
  common /pair/ x(100), y(100)
  t = y(i + 1)
end
subroutine changes_y(i)
  common /pair/ x(100), y(100)
  y(i + 1) = 0
end
subroutine aliased_sum(a, x, n)
  real :: a(*)
  common /factor/ y
  do i = 1, n  != serial true-dependence(x)
    x = x + y * a(i)
  end do
end
subroutine plain_sum(a, x, n)
  real :: a(*)
  common /factor/ y
  do i = 1, n  != parallel reduction(+:x)
    x = x + y * a(i)
  end do
end
subroutine temporaries(a, b, n, kept)
  real :: a(n), b(n), kept
  do i = 1, n  != parallel private(t)
    t = a(i) * 2
    b(i) = t
  end do
  do i = 1, n  != parallel lastprivate(u)
    u = a(i) * 2
    b(i) = u
  end do
  kept = u
  do i = 1, n  != parallel private(t)
    call fetch(t, i)
    a(i) = a(i) + t
  end do
  do i = 1, n  != serial true-dependence(table)
    call shift(t, i)
    a(i) = a(i) + t
  end do
end
subroutine fetch(t, i)
  common /tables/ table(100)
  t = table(i)
end
subroutine shift(t, i)
  common /tables/ table(100)
  t = table(i)
  table(i + 1) = t + table(1)
end
subroutine any_stride(a, b, n, is, first)
  integer :: first
  real :: a(*), b(*)
  do i = 0, n - 1  != parallel reduction(+:a)
    a(is * i + first) = a(is * i + first) + b(i + 1)
  end do
  do i = 0, n - 1  != conditional if(is /= 0)
    a(is * i + first) = 2 * a(is * i + first) + b(i + 1)
  end do
end
subroutine unit_stride(a, b, n, is, first)
  integer :: first
  real :: a(*), b(*)
  do i = 0, n - 1  != parallel
    a(is * i + first) = a(is * i + first) + b(i + 1)
  end do
end
subroutine equal_halves(a, n, m)
  real :: a(n + m)
  do i = 1, n  != parallel
    a(i + m) = a(i) + 1
  end do
end
subroutine low_element(a, n, k)
  real :: a(0:n)
  do i = 2, n  != parallel
    a(i) = a(i) + a(k)
  end do
end
subroutine columns(n)
  real :: a(100, 100)
  do i = 1, n  != parallel
    call source(a, i)
    call sink(a, i)
  end do
  print *, a
end
subroutine source(a, j)
  real :: a(100, 100)
  do i = 1, 100  != parallel
    a(i, j) = i
  end do
end
subroutine sink(a, j)
  real :: a(100, 100)
  t = sum(a(:, j))
end
program driver
  common /factor/ y
  real :: a(500), b(500)
  read *, n, is
  call aliased_sum(a, y, n)
  call plain_sum(a, x, n)
  call any_stride(a, b, n, is, 1)
  call unit_stride(a, b, n, 1, 1)
  call equal_halves(a, n, n)
  call low_element(a, n, 0)
  call low_element(a, n, 1)
  print *, a, x, y
end
