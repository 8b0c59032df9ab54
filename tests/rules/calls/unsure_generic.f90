! The kind comes from a missing module, so either procedure may be meant.
module filling
  interface fill
    module procedure fill4, fill8, fill_integer
  end interface
contains
  subroutine fill4(x)
    real(4) :: x
  end subroutine
  subroutine fill8(x)
    real(8) :: x
    x = 0
  end subroutine
  subroutine fill_integer(n)
  end subroutine
end module
subroutine user(x)
  use precision, only: wp
  use filling
  real(wp) :: x
  call fill(x)
end
