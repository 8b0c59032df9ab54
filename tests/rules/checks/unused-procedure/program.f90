module tools
  type thing
  contains
    procedure, nopass :: bound
    final :: finish
  end type
  interface twice
    module procedure twice_real, twice_integer
  end interface
  procedure(), pointer :: hook => initial_target
contains
  subroutine bound()
  end
  subroutine finish(t)
    type(thing) :: t
  end
  subroutine initial_target()
  end
  real function twice_real(x)
    twice_real = 2 * x
  end
  integer function twice_integer(n) ! warning: function `twice_integer` is never used
    twice_integer = 2 * n
  end
  subroutine for_c() bind(c)
    call behind_c()
  end
  subroutine behind_c()
  end
end module

program main
  use tools
  external passed
  print *, twice(1.0)
  call no_source(passed)
  call side_door()
  call helper()
contains
  subroutine helper()
  end
  subroutine idle() ! warning: subroutine `idle` is never used
  end
end

subroutine passed()
end

subroutine front_door()
  entry side_door()
  entry back_door()
end

recursive subroutine orphan() ! warning: subroutine `orphan` is never used
  call orphan()
  call dependant()
contains
  subroutine inside_orphan()
  end
end

subroutine dependant() ! warning: subroutine `dependant` is used only by unused procedures
end
