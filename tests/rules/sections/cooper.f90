! The regular sections of Cooper 2.7: an element, a column, a row, a diagonal and a whole array.
subroutine by_columns(a, n, total)
  real :: a(100, 100)
  do i = 1, n
    call fill_column(a, i)
    call add_column(a, i, total)
  end do
end
subroutine fill_column(a, j)
  real :: a(100, 100)
  do i = 1, 100
    a(i, j) = i
  end do
end
subroutine add_column(a, j, total)
  real :: a(100, 100)
  total = total + sum(a(:, j))
end
subroutine row_from_element(a, i, k, n)
  real :: a(100, 100)
  a(i, 1:n) = a(k, k)
end
subroutine diagonal(a, n)
  real :: a(100, 100)
  do i = 1, n
    a(i, i) = 1
  end do
end
subroutine anywhere(a)
  real :: a(100, 100)
  read *, i, j
  a(i, j) = 0
end
