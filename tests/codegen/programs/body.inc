  do i = 1, n  ! - serves several procedures
    a(i) = a(i) + 2
  end do
