! Cooper 2.3, Fig. 3: every member of a cycle modifies the same globals, and no one's locals.
recursive subroutine ping(n)
  common /c/ a, b, d
  a = 1
  if (n > 0) call pong(n - 1)
end
recursive subroutine pong(n)
  common /c/ a, b, d
  call set(b)
  call set(own)
  call ping(n)
end
subroutine set(x)
  x = 0
end
subroutine outside
  common /c/ a, b, d
  d = 1
  call pong(3)
end
