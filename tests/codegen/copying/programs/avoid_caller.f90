program caller
  external scale
  double precision a(12), b(6)
  common /sz/ m, q
  m = 3; a = 1; b = 2
  call scale(a(::2), 4, 3)  ! + scale_strided
  call two(a(::3), b)  ! + two_strided
  print *, a
end
