module settings
  integer :: untouched = 3, later = 4, set_first
  integer, volatile :: polled = 5
end module
block data
  common /c/ table, limit
  data limit /9/
end
subroutine set_up
  use settings
  common /c/ table, n
  set_first = n + untouched
end
subroutine early
  use settings
  print *, later, polled
end
subroutine always
  use settings
  common /c/ table, n
  integer :: own = 6, calls = 0
  calls = calls + 1
  print *, untouched, later, set_first, n, own
end
program driver
  use settings
  call set_up
  call early
  call always
  later = 5
  call always
end
