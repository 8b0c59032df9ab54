module solver
  integer, private :: steps
  interface
    module subroutine advance(x, dt)
      real, intent(inout) :: x
      real, intent(in) :: dt
    end subroutine
    module function norm(x) result(r)
      real :: x(:), r
    end function
    module subroutine unwritten(x, y)
      real, intent(in) :: x
      real :: y
    end subroutine
  end interface
end module
