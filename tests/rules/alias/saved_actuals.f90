subroutine stranger(x)
  x = 1
end
recursive subroutine owner(x)
  save held
  call relay(held)
  call stranger(held)
end
recursive subroutine relay(y)
  call owner(y)
end
program driver
  real :: start = 0
  call stranger(start)
  call owner(start)
  call inner(start)
contains
  subroutine inner(z)
  end subroutine
end
