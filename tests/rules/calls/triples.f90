! Every pair of these procedures is passed together, but only some triples are. The last level
! tells (a1, b1, c1) from (a1, b2, c2) although A1 and A2 hand on what they get in another order.
program driver
  external a1, a2, b1, b2, c1, c2
  call top(a1, b1, c1)
  call top(a1, b2, c2)
  call top(a2, b1, c2)
end
subroutine top(a, b, c)
  external a, b, c
  call a(c, b)
end
subroutine a1(c, b)
  external b, c
  call b(c)
end
subroutine a2(c, b)
  external b, c
  call c(b)
end
subroutine b1(c)
  call c()
end
subroutine b2(c)
  call c()
end
subroutine c1
end
subroutine c2
end
