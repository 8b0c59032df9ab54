module sample
  use iso_fortran_env, only: real64
  implicit double precision (d)
  integer, parameter :: n = 2 * 3, wide = kind(1.0d0)
  real(real64), allocatable, target :: field(:, :)
  complex*16 :: z
  dimension delta(0:n)
  character(len=8), private :: tag = 'Mixed'
contains
  subroutine shapes(a, b, c)
    real(wide), intent(in) :: a(:), b(n, *), c(..)
  end subroutine
end module
