program main
  real :: a(1000), b(8, 8)
  a = 0
  call leaf(a(1))
  call middle(a(2))
  do i = 1, 1000
    call leaf(a(i))
  end do
  do j = 1, 8
    call row(b(1, j))
    do i = 1, 8
      b(i, j) = b(i, j) + j
    end do
  end do; do i = 1, 8; call show(b(i, i)); end do
end program main

subroutine leaf(x)
  x = x + 1
end subroutine leaf

subroutine middle(x)
  call leaf(x)
end subroutine middle

subroutine row(x)
  real :: x(8)
  x = 1
  x(2) = 2
end subroutine row

subroutine show(x)
  print *, x
end subroutine show
