module grid
  type function_t
    integer :: v
  end type
contains
  subroutine flag(k)
    if (k > 0) print *, k
  end subroutine
end module

module facade
  use grid
end module

module settings
  integer :: grid = 3
end module

type(function_t) function made(k)
  use grid, only: function_t
  made%v = 0
  if (k > 0) made%v = k
end function

subroutine clash
  use facade, only: flag
  use settings
  call flag(1)  ! - module `grid` has another use
  print *, grid
end subroutine

program names
  use grid
  type(function_t), external :: made
  call clash
  print *, made(1)  ! + made_k1
end program
