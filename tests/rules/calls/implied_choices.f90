module parts
  type :: handle
    integer :: unit
  contains
    final :: one, row
    procedure :: copy, from_unit
    generic :: assignment(=) => copy, from_unit
  end type
  type, extends(handle) :: named
  contains
    final :: each
  end type
  type :: label
    integer :: code
  contains
    procedure :: show
    generic :: write(formatted) => show
  end type
  type :: rack
    type(handle) :: slots(4)
  end type
contains
  subroutine one(h)
    type(handle) :: h
  end subroutine
  subroutine row(h)
    type(handle) :: h(:)
  end subroutine
  elemental subroutine each(h)
    type(named), intent(inout) :: h
  end subroutine
  elemental subroutine copy(to, from)
    class(handle), intent(inout) :: to
    type(handle), intent(in) :: from
  end subroutine
  subroutine from_unit(to, unit)
    class(handle), intent(inout) :: to
    integer, intent(in) :: unit
  end subroutine
  function fresh()
    type(handle) :: fresh
  end function
  subroutine look(h)
    type(handle), intent(in) :: h
  end subroutine
  subroutine scalar
    type(handle) :: h
  end subroutine
  subroutine matrix
    type(handle) :: h(2, 2)
  end subroutine
  subroutine extended
    type(named) :: h(2)
  end subroutine
  subroutine function_result
    call look(fresh())
  end subroutine
  subroutine components(a, b)
    type(rack) :: a, b
    a = b
  end subroutine
  subroutine show(self, unit, form, widths, status, message)
    class(label), intent(in) :: self
    integer, intent(in) :: unit, widths(:)
    character(*), intent(in) :: form
    integer, intent(out) :: status
    character(*), intent(inout) :: message
  end subroutine
  subroutine value_printed
    print *, label(1)
  end subroutine
end module
