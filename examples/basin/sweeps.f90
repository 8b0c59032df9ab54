! A time step: along the rows, along the columns, and then the drag of the bed.
module sweeps
  use constants, only: wp
  use fluxes, only: advance_line, wave_speed
  use water, only: grid, flow
  implicit none
  private
  public :: step

  real(wp), parameter :: courant = 0.4_wp
  real(wp), public :: clock = 0.0_wp

contains

  subroutine step(mesh, state)
    type(grid) :: mesh
    type(flow) :: state
    real(wp) :: dt
    external :: beddrg

    dt = courant*mesh%spacing/fastest_wave(mesh, state)
    call sweep_rows(mesh, state, dt/mesh%spacing)
    call sweep_columns(mesh, state, dt/mesh%spacing)
    call beddrg(mesh%nx, mesh%ny, state%depth, state%east, state%north, dt)
    clock = clock + dt
  end subroutine step

  real(wp) function fastest_wave(mesh, state) result(fastest)
    type(grid) :: mesh
    type(flow) :: state
    integer :: i, j

    fastest = 0.0_wp
    do j = 1, mesh%ny
      do i = 1, mesh%nx
        fastest = max(fastest, wave_speed(state%depth(i, j), state%east(i, j)), &
                      wave_speed(state%depth(i, j), state%north(i, j)))
      end do
    end do
  end function fastest_wave

  subroutine sweep_rows(mesh, state, ratio)
    type(grid) :: mesh
    type(flow) :: state
    real(wp) :: ratio
    real(wp) :: line(3, mesh%nx), flux(3, 0:mesh%nx)
    integer :: j

    do j = 1, mesh%ny
      line(1, :) = state%depth(:, j)
      line(2, :) = state%east(:, j)
      line(3, :) = state%north(:, j)
      call advance_line(mesh%nx, line, ratio, flux)
      state%depth(:, j) = line(1, :)
      state%east(:, j) = line(2, :)
      state%north(:, j) = line(3, :)
    end do
  end subroutine sweep_rows

  subroutine sweep_columns(mesh, state, ratio)
    type(grid) :: mesh
    type(flow) :: state
    real(wp) :: ratio
    real(wp) :: line(3, mesh%ny), flux(3, 0:mesh%ny)
    integer :: i

    do i = 1, mesh%nx
      line(1, :) = state%depth(i, :)
      line(2, :) = state%north(i, :)
      line(3, :) = state%east(i, :)
      call advance_line(mesh%ny, line, ratio, flux)
      state%depth(i, :) = line(1, :)
      state%north(i, :) = line(2, :)
      state%east(i, :) = line(3, :)
    end do
  end subroutine sweep_columns
end module sweeps
