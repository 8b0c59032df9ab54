! Shapes that the water can start from.
module surfaces
  use constants, only: wp
  implicit none
  private
  public :: mound, column

  real(wp), parameter :: rest_depth = 2.0_wp, radius = 15.0_wp

contains

  function mound(x, y) result(depth)
    real(wp), intent(in) :: x, y
    real(wp) :: depth

    depth = rest_depth + exp(-(x**2 + y**2)/radius**2)
  end function mound

  function column(x, y) result(depth)
    real(wp), intent(in) :: x, y
    real(wp) :: depth

    depth = rest_depth + merge(1.0_wp, 0.0_wp, hypot(x, y) < radius)
  end function column
end module surfaces
