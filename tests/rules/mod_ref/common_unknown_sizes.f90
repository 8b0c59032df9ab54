! Sizes that are spelled alike are taken to agree. After others, anything may overlap.
subroutine one
  use sizes, only: n
  common /same/ a(n), b(n)
  common /other/ i, c(n), d
  a(1) = 0
end
subroutine two
  use sizes, only: n, m
  common /same/ x(n), y(n)
  common /other/ j, u(m), v
  y(1) = 0
  v = 0
end
