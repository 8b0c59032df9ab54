module comm
contains
  subroutine share(x)
    x = 0
  end subroutine
end module
