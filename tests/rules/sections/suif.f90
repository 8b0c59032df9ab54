! The access patterns of SUIF Figs. 1, 2, 6, 8, 11 and 12.
subroutine packed_blocks(store, row, order, blocks, length)
  integer :: order, blocks, length, base
  real :: store(*), row(*)
  base = 0
  do l = 1, blocks
    k = base
    do i = 1, order
      do j = 1, i
        k = k + 1
        store(k) = row(j)
      end do
    end do
    base = base + length
  end do
end
subroutine small_work_matrix(field, nz)
  real :: field(5, 5, nz), work(5, 5)
  do k = 2, nz - 1
    do m = 1, 5
      work(1:5, m) = k + m
    end do
    field(:, :, k) = work
  end do
end
subroutine one_row_replaced(table, totals)
  real :: table(961, 12), totals(12)
  do k = 1, 12
    table(2, k) = k
    call add_column(table(1, k), totals(k))
  end do
end
subroutine add_column(column, total)
  real :: column(961)
  total = sum(column)
end
subroutine strips(w, last, total)
  real :: w(96, 64)
  w(1:2, 1:last) = 0
  w(3:36, 1:last) = 1
  w(62:96, 1:last) = 2
  w(37:48, 1:last) = 3
  w(51:61, 1:last) = 4
  w(49:50, 1:last) = 5
  total = sum(w(1:2, 1:last) + w(33:34, 1:last) + w(65:66, 1:last))
  total = total + sum(w(3:32, 1:last) + w(35:64, 1:last) + w(67:96, 1:last))
end
subroutine interleaved(a, first, n)
  integer :: first
  real :: a(*)
  j = first
  k = j + 1
  do i = 1, n
    a(j) = a(k)
    j = j + 2
    k = k + 2
  end do
end
subroutine row_and_triangle(z, n, m)
  real :: z(100, 100)
  do i = 1, n
    z(1, i) = 0
    do j = i, m
      z(j + 1, i) = 1
    end do
  end do
end
subroutine even_rows(z, n, m)
  real :: z(100, 100)
  do i = 1, n
    do j = 1, 2*m
      z(2*j, i) = 0
    end do
    do j = 1, m
      z(4*j, i) = 1
    end do
  end do
end
subroutine each_plane(u, total)
  real :: u(66, 64, 64)
  do kn = 1, 64
    call add_pairs(u(1, 1, kn), 33, total)
  end do
contains
  subroutine add_pairs(x, inc, total)
    real :: x(*)
    integer :: i, j
    do i = 1, 33
      do j = 1, 64
        total = total + x(2*i - 1 + 2*inc*(j - 1))*x(2*i + 2*inc*(j - 1))
      end do
    end do
  end subroutine
end
