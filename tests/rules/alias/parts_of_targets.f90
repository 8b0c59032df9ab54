! An unknown caller may have pointed at a component, or at a part of a complex number.
module shapes
  type counter
    integer :: n
  end type
  type cell
    type(counter) :: visits
    complex :: z
    logical, pointer :: elsewhere
  end type
contains
  subroutine parts(whole, n, x, flag)
    type(cell), target :: whole
    integer, pointer :: n
    real, pointer :: x
    character, pointer :: flag
  end subroutine

  subroutine any_type(anything, flag)
    class(*), pointer :: anything
    logical, target :: flag
  end subroutine
end module
