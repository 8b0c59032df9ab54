subroutine clear(x, n)
  real :: x(*)
  x(1:n) = 0
end
subroutine clear_block(b, ldb, m, n)
  real :: b(ldb, *)
  b(1:m, 1:n) = 0
end
subroutine from_an_element(v, k, n)
  real :: v(0:*)
  call clear(v(k), n)
end
subroutine whole_column(a, lda, j)
  real :: a(lda, *)
  call clear(a(1, j), lda)
end
subroutine two_columns(a)
  real :: a(10, 8)
  call clear(a(1, 3), 20)
end
subroutine over_the_edge(a)
  real :: a(10, 8)
  call clear(a(8, 3), 5)
end
subroutine corner(a, lda)
  real :: a(lda, *)
  if (lda >= 4) call clear_block(a(2, 3), lda, 3, 2)
end
subroutine vector_as_matrix(v)
  real :: v(100)
  call clear_block(v, 10, 10, 3)
end
subroutine by_shape(a, j, n)
  real :: a(100, 100)
  call set_first(a(j, 2:100:2), n)
contains
  subroutine set_first(x, n)
    real :: x(0:)
    x(0:n - 1) = 0
  end subroutine
end
subroutine common_as_vector()
  common /shared/ line(40)
  line(11:20) = 0
end
subroutine common_as_matrix()
  common /shared/ matrix(10, 4)
  call common_as_vector()
end
subroutine equivalenced(total)
  real :: grid(4, 6), flat(20)
  equivalence (grid(1, 2), flat(1))
  do i = 1, 8
    flat(i) = i
  end do
  total = grid(1, 2)
end
