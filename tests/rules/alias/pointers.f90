module shared
  real, pointer :: left(:), right(:), alone(:)
contains
  subroutine set_up
    real, pointer :: fresh(:)
    allocate (fresh(4), alone(4))
    left => fresh
    right => fresh
  end subroutine
  subroutine write_left
    left = 0
  end subroutine
  subroutine two(a, b)
    real :: a, b
  end subroutine
end module
program driver
  use shared
  real, target :: t
  real, pointer :: p
  p => t
  call two(p, t)
  call write_left
end
