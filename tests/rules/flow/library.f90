! With no main program, callers are unknown.
module tools
  real :: setting
  logical, volatile :: ready
contains
  function advance(step, copy, spare)
    value copy
    real, save :: position = 0, scratch
    scratch = step
    position = position + scratch
    setting = 1
    copy = 1
    local = 1
    advance = position
  end function
  subroutine spin()
    do i = 1, 9
      ready = .true.
      if (ready) continue
    end do
  end subroutine
  subroutine opaque(a, b)
    a = 1
    call missing(a, b)
    setting = 1
  end subroutine
  subroutine garbled(a, b)
    a = 1
    this is not ) fortran
    b = 1
  end subroutine
end module
