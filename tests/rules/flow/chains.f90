subroutine bump(x)
  x = x + 1
end
subroutine chains(v, s, n)
  real v(4)
  s = 0
  t = 1
  if (n > 0) t = 2
  v = 0
  v(1) = t
  v(2) = s
  call bump(s)
  print *, v(n), undefined
end
subroutine regions(v, n)
  real v(n)
  if (n > 1) then
    a = 1
    b = a
  else
    b = c
  end if
  k = 0
10 k = k + 1
  t = v(k)
  if (t > 0) goto 10
  do while (u > 0)
    u = 0
    do j = 1, n
      w = j
    end do
    print *, w, (v(i), i = 1, n)
  end do
end
