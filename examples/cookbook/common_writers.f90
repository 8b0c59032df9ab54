subroutine start
  common /state/ time, step, limit
  time = 0
  call bump(step)
  call show(limit)
end
subroutine restart
  common /state/ t, dt, n
  read *, n
end
subroutine bump(x)
  x = x + 1
end
subroutine show(n)
  print *, n
end
subroutine hook
  call plugin
end
