module physics
  use iso_fortran_env, only: real64
  real(real64) :: density, unused
contains
  subroutine drag(n, u)
    real(real64) :: u(n)
    call dscal(n, density, u, 1)
  end subroutine
  subroutine lift
  end subroutine
end module
subroutine step(n, u)
  use physics
  real(real64) :: u(n)
  call drag(n, u)
end
