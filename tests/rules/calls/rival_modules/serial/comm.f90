module comm
contains
  subroutine share(x)
  end subroutine
end module
