! Waves in a closed basin. Usage: basin [mound|column]
program basin
  use budgets, only: measure, require
  use constants, only: wp, gravity
  use surfaces, only: mound, column
  use sweeps, only: step, clock
  use water, only: grid, flow, fill
  implicit none

  type(grid), parameter :: mesh = grid(nx=200, ny=160, spacing=0.5_wp)
  integer, parameter :: reports = 4, steps_between = 100
  type(flow) :: state
  real(wp) :: first_volume, first_energy, volume, energy, skew
  character(16) :: start
  integer :: report, k
  integer, external :: nsteps

  call get_command_argument(1, start)
  if (start == 'column') then
    call fill(mesh, state, column)
  else
    call fill(mesh, state, mound)
  end if
  call bedset(gravity, 0.03_wp)
  call measure(mesh, state, first_volume, first_energy, skew)

  print '(a6, a9, 2a14)', 'step', 'time', 'volume', 'energy'
  do report = 1, reports
    do k = 1, steps_between
      call step(mesh, state)
    end do
    call measure(mesh, state, volume, energy, skew)
    print '(i6, f9.3, 2f14.2)', nsteps(), clock, volume, energy
  end do

  call require(abs(volume/first_volume - 1) < 1.0e-10_wp, 'volume is conserved')
  call require(energy < first_energy, 'energy has fallen')
  call require(skew < 1.0e-8_wp, 'east mirrors west')
end program basin
