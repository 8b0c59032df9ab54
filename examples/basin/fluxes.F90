! The shallow-water equations along one line of cells, between two walls.
! Build with -DFIRST_ORDER to leave out the slopes.
#define DEPTH 1
#define ALONG 2
#define ACROSS 3
module fluxes
  use constants, only: wp, gravity
  implicit none
  private
  public :: advance_line, wave_speed

contains

  ! One time step. `ratio` is the step over the spacing, and `flux` is work space.
  subroutine advance_line(n, line, ratio, flux)
    integer :: n
    real(wp) :: line(3, n), ratio, flux(3, 0:n)
    real(wp) :: low(3, n), high(3, n)
    integer :: i

    call find_faces(n, line, ratio, low, high)
    call face_flux(mirrored(low(:, 1)), low(:, 1), flux(:, 0))
    do i = 1, n - 1
      call face_flux(high(:, i), low(:, i + 1), flux(:, i))
    end do
    call face_flux(high(:, n), mirrored(high(:, n)), flux(:, n))
    do i = 1, n
      line(:, i) = line(:, i) - ratio*(flux(:, i) - flux(:, i - 1))
    end do
  end subroutine advance_line

  ! The values at the two faces of each cell, half a step ahead (MUSCL-Hancock).
  subroutine find_faces(n, line, ratio, low, high)
    integer :: n
    real(wp) :: line(3, n), ratio, low(3, n), high(3, n)
    real(wp) :: rise(3), drift(3)
    integer :: i

    low = line
    high = line
#ifndef FIRST_ORDER
    do i = 2, n - 1
      rise = 0.5_wp*gentler(line(:, i) - line(:, i - 1), line(:, i + 1) - line(:, i))
      drift = 0.5_wp*ratio*(carried(line(:, i) - rise) - carried(line(:, i) + rise))
      low(:, i) = line(:, i) - rise + drift
      high(:, i) = line(:, i) + rise + drift
    end do
#endif
  end subroutine find_faces

  ! The minmod limiter.
  elemental real(wp) function gentler(a, b)
    real(wp), intent(in) :: a, b

    gentler = 0.0_wp
    if (a*b > 0.0_wp) gentler = sign(min(abs(a), abs(b)), a)
  end function gentler

  ! The cell on the far side of a wall.
  function mirrored(cell)
    real(wp) :: cell(3), mirrored(3)

    mirrored = [cell(DEPTH), -cell(ALONG), cell(ACROSS)]
  end function mirrored

  ! Rusanov's flux.
  subroutine face_flux(left, right, flux)
    real(wp) :: left(3), right(3), flux(3)
    real(wp) :: speed

    speed = max(wave_speed(left(DEPTH), left(ALONG)), wave_speed(right(DEPTH), right(ALONG)))
    flux = 0.5_wp*(carried(left) + carried(right) - speed*(right - left))
  end subroutine face_flux

  function carried(cell)
    real(wp) :: cell(3), carried(3)

    carried = cell*(cell(ALONG)/cell(DEPTH))
    carried(ALONG) = carried(ALONG) + 0.5_wp*gravity*cell(DEPTH)**2
  end function carried

  real(wp) function wave_speed(depth, discharge)
    real(wp) :: depth, discharge

    wave_speed = abs(discharge)/depth + sqrt(gravity*depth)
  end function wave_speed
end module fluxes
