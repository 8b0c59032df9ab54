module scaling
  real :: factor = 0.5
contains
  subroutine reset
    factor = 1
  end subroutine reset
end module scaling

subroutine scaled(x)
  use scaling
  x = x * factor
end subroutine scaled
