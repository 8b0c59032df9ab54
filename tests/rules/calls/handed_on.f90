! A dummy that is handed on without EXTERNAL, an absent one, an intrinsic, and a host's.
module steps
contains
  subroutine run(f, g)
    external f, g
    optional g
    call helper
    if (present(g)) call g()
  contains
    subroutine helper
      call f()
    end subroutine
  end subroutine
end module
subroutine relay(p)
  call last(p)
end
subroutine last(p)
  call p()
end
subroutine integrate(f, y)
  y = f(1.0)
end
subroutine one
end
subroutine two
end
program driver
  use steps
  external one, two
  intrinsic sin
  call run(one)
  call run(g=one, f=two)
  call relay(two)
  call integrate(sin, y)
end
