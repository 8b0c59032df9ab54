program driver
  use solver
  call advance(dt=h, x=y)
  call unwritten(a, b)
end
