module records
  integer :: lines
  type :: bound
  contains
    procedure :: put
    generic :: write(formatted) => put
  end type
  type :: loose
    integer :: n
  end type
  interface read(formatted)
    module procedure get
  end interface
contains
  subroutine put(self, unit, iotype, list, iostat, iomsg)
    class(bound), intent(in) :: self
    integer, intent(in) :: unit, list(:)
    character(*), intent(in) :: iotype
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
    lines = lines + 1
  end subroutine
  subroutine get(self, unit, iotype, list, iostat, iomsg)
    class(loose), intent(inout) :: self
    integer, intent(in) :: unit, list(:)
    character(*), intent(in) :: iotype
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
  end subroutine
  subroutine echo(b, l)
    type(bound) :: b
    type(loose) :: l
    read *, l
    print *, b, l
  end subroutine
end module
