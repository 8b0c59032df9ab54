! With no main program, only what is private has known callers and known values.
module library
  private
  public :: entry_point, tunable
  integer :: tunable = 1, hidden = 2
contains
  subroutine entry_point(n)
    call helper(3)
    if (n > 0) call entry_point(0)
  end subroutine
  subroutine helper(k)
    print *, tunable, hidden
  end subroutine
end module
