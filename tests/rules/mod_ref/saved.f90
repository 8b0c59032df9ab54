subroutine initialized
  integer :: calls = 0, plain
  calls = calls + 1
  plain = 1
end
subroutine by_data
  real :: table(2)
  data table /1.0, 2.0/, first /0.0/
  table(1) = first
end
subroutine bare(n)
  real :: automatic(n)
  save
  automatic = 0
  undeclared = 1
end
subroutine shared_storage
  save a
  equivalence (a, b)
  b = 1
end
subroutine only_reads
  real :: limit = 5
  x = limit
end
subroutine caller
  call initialized
end
