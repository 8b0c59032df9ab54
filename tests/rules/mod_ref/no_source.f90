module state
  integer :: counter
  integer, parameter :: limit = 4
end module
subroutine unknown(a, b)
  common /c/ g
  call mystery(a, b + 1)
end
subroutine with_interface(a, b, c)
  interface
    subroutine half_known(x, y, z)
      real, intent(in) :: x
      real, intent(out) :: y
    end subroutine
  end interface
  call half_known(a, b, c)
end
subroutine with_pure_interface(a, b)
  interface
    pure subroutine harmless(x, y)
      real, intent(in) :: x
      real, intent(out) :: y
    end subroutine
  end interface
  call harmless(a, b)
end
subroutine with_model(n, x, y, ierror)
  use omp_lib
  double precision :: x(*), y(*)
  call daxpy(n, omp_get_wtime(), x, 1, y, 1)
  call mpi_barrier(0, ierror)
end
subroutine with_callback
  external visit
  call walk(visit)
end
subroutine visit
  integer :: seen = 0
  seen = 1
end
