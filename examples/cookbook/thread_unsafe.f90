subroutine advance(x)
  x = x + jitter()
end
real function jitter()
  integer, save :: seed = 1
  seed = mod(seed*75, 65537)
  jitter = seed/65537.0
end
subroutine tally(x)
  common /sums/ total
  total = total + x
end
subroutine scale(x)
  common /sums/ total
  x = x/total
end
