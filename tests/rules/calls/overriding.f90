module shapes
  type, abstract :: shape
  contains
    procedure(resize_interface), deferred :: resize
    procedure :: name => plain_name
    procedure, nopass :: reset
    generic :: change => resize
  end type
  type, extends(shape) :: circle
    real :: radius
  contains
    procedure :: resize => resize_circle
  end type
  type, extends(circle) :: ring
  contains
    procedure :: resize => resize_ring
    procedure :: name => ring_name
  end type
  abstract interface
    subroutine resize_interface(self, by)
      import
      class(shape) :: self
    end subroutine
  end interface
contains
  subroutine resize_circle(self, by)
    class(circle) :: self
    self%radius = by
  end subroutine
  subroutine resize_ring(self, by)
    class(ring) :: self
    call self%circle%resize(by)
  end subroutine
  subroutine plain_name(self)
    class(shape) :: self
  end subroutine
  subroutine ring_name(self)
    class(ring) :: self
  end subroutine
  subroutine reset(n)
    n = 0
  end subroutine
  subroutine any_shape(s, n)
    class(shape) :: s
    call s%change(by=2.0)
    call s%reset(n)
  end subroutine
  subroutine exact(c)
    type(circle) :: c(2)
    call c(1)%name()
  end subroutine
  subroutine narrowed(s)
    class(shape) :: s
    select type (t => s)
    type is (circle)
      call t%resize(1.0)
    class is (ring)
      call t%name
    end select
  end subroutine
end module
