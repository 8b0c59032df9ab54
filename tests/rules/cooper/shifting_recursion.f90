! Cooper 2.3: each turn round the recursion shows that one more dummy may be modified.
recursive subroutine rotate(f0, f1, f2, f3, depth)
  integer :: f0, f1, f2, f3, depth, spare
  f0 = 1
  if (depth > 0) call rotate(f1, f2, f3, spare, depth - 1)
end subroutine
