module constants
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  private

  integer, parameter, public :: wp = real64
  real(wp), parameter, public :: gravity = 9.81_wp
end module constants
