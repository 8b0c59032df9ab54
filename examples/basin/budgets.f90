! Totals over the basin, by which a run is judged.
module budgets
  use constants, only: wp, gravity
  use water, only: grid, flow
  implicit none
  private
  public :: measure, require

contains

  ! `skew` is the largest difference in depth between the eastern and the western half.
  subroutine measure(mesh, state, volume, energy, skew)
    type(grid), intent(in) :: mesh
    type(flow), intent(in) :: state
    real(wp), intent(out) :: volume, energy, skew
    integer :: i, j

    volume = 0.0_wp
    energy = 0.0_wp
    skew = 0.0_wp
    do j = 1, mesh%ny
      do i = 1, mesh%nx
        volume = volume + state%depth(i, j)
        energy = energy + cell_energy(state%depth(i, j), state%east(i, j), state%north(i, j))
        skew = max(skew, abs(state%depth(i, j) - state%depth(mesh%nx + 1 - i, j)))
      end do
    end do
    volume = volume*mesh%spacing**2
    energy = energy*mesh%spacing**2
  end subroutine measure

  real(wp) function cell_energy(depth, east, north)
    real(wp), intent(in) :: depth, east, north

    cell_energy = 0.5_wp*((east**2 + north**2)/depth + gravity*depth**2)
  end function cell_energy

  subroutine require(holds, claim)
    logical, intent(in) :: holds
    character(*), intent(in) :: claim

    print '(a, ": ", a)', claim, trim(merge('yes', 'NO ', holds))
    if (.not. holds) error stop 1
  end subroutine require
end module budgets
