! Cooper 2.4. Fig. 6: a global goes down a chain of bindings that has a cycle. Fig. 8: a pair of
! dummies is passed on. And the case that Fig. 8 lacks: a global beside a dummy that may be it.
program driver
  common /c/ g
  call first(g)
  call both(x, x, y)
end
recursive subroutine first(f0)
  call second(f0)
end
recursive subroutine second(f1)
  common /c/ g
  if (f1 > 0) call first(f1)
  call mixed(f1, g)
end
subroutine mixed(p, q)
end
subroutine both(a, b, c)
  call inner(a, b)
  call other(a, c)
end
subroutine inner(u, v)
end
subroutine other(u, v)
end
