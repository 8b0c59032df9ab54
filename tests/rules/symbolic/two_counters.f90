! SUIF Figs. 6 and 7: J and K advance together, one apart.
subroutine interleave(a, j, n)
  real :: a(*)
  k = j + 1
  do i = 1, n
    a(j) = a(k)
    j = j + 2
    k = k + 2
  end do
end
