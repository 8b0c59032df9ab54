module settings
  real :: gain
contains
  subroutine configure(offset)
    read *, gain
    read *, offset
  end subroutine
  real function asked()
    read *, asked
  end function
  real function doubled(x)
    doubled = 2*x
  end function
  subroutine show(x)
    print *, x
  end subroutine
  subroutine show_gain
    print *, gain
  end subroutine
end module
program main
  use settings
  call configure(offset)
  read *, a
  b = doubled(a)
  c = doubled(1.0)
  print *, b
  print *, c
  a = 0
  print *, a
  call show(offset + asked())
  call show_gain
end
