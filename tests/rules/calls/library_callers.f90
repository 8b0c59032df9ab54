! With no main program, anyone may call APPLY with anything. HIDDEN has only the callers seen here.
module library
  private
  public apply, safe
  integer :: count
contains
  subroutine apply(p, x)
    call p(x)
  end subroutine
  subroutine hidden(p, x)
    call p(x)
  end subroutine
  subroutine look(x)
    y = x
  end subroutine
  subroutine safe(x)
    call hidden(look, x)
  end subroutine
end module
