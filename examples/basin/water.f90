! The state of the water in a rectangular basin with a flat bed.
module water
  use constants, only: wp
  implicit none
  private
  public :: grid, flow, surface_shape, fill

  type :: grid
    integer :: nx, ny
    real(wp) :: spacing
  end type grid

  type :: flow
    real(wp), allocatable :: depth(:, :)
    real(wp), allocatable :: east(:, :), north(:, :)   ! depth times velocity
  end type flow

  abstract interface
    ! The depth at (x, y), measured from the centre of the basin.
    function surface_shape(x, y) result(depth)
      import :: wp
      real(wp), intent(in) :: x, y
      real(wp) :: depth
    end function surface_shape
  end interface

contains

  subroutine fill(mesh, state, surface)
    type(grid), intent(in) :: mesh
    type(flow), intent(out) :: state
    procedure(surface_shape) :: surface
    real(wp) :: x, y
    integer :: i, j

    allocate (state%depth(mesh%nx, mesh%ny))
    allocate (state%east(mesh%nx, mesh%ny), state%north(mesh%nx, mesh%ny), source=0.0_wp)
    do j = 1, mesh%ny
      y = (j - 0.5_wp*(mesh%ny + 1))*mesh%spacing
      do i = 1, mesh%nx
        x = (i - 0.5_wp*(mesh%nx + 1))*mesh%spacing
        state%depth(i, j) = surface(x, y)
      end do
    end do
  end subroutine fill
end module water
