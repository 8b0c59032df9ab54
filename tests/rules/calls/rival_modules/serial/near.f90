subroutine near(x)
  use comm
  call share(x)
end
