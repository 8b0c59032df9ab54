subroutine listed(x)
  use absent, only: total, table
  total = x
  table(1) = 0
  local = 1
end
subroutine wildcard(x)
  use absent
  implicit none
  real :: x, y
  y = x
  total = y
end
subroutine with_mpi(ierror)
  include 'mpif.h'
  k = mpi_comm_world
  call mpi_barrier(k, ierror)
end
subroutine with_include(a, i)
  include 'lost.h'
  call set(a(i))
end
subroutine set(x)
  x = 0
end
