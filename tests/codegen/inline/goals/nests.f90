subroutine drive(a, n)
  real :: a(n, n)
  call nest(a, n)
end subroutine drive

subroutine nest(a, n)
  real :: a(n, n)
  do j = 1, n
    do i = 1, n
      call scaled(a(i, j)) ! - compiled first
    end do
  end do
end subroutine nest
