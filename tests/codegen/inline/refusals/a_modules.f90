module guarded
  implicit none
  private
  public :: box, open_box, tick, level, raise, node, advance
  integer :: ticks = 0
  integer, protected :: level = 0
  type :: box
    integer, private :: content = 7
  end type box
  type :: node
    integer :: value = 0
    type(node), pointer :: next => null()
  end type node
contains
  subroutine open_box(b)
    type(box), intent(in) :: b
    print *, b%content
  end subroutine open_box

  subroutine tick
    ticks = ticks + 1
  end subroutine tick

  subroutine raise
    level = level + 1
  end subroutine raise

  subroutine advance(value, p)
    integer, intent(inout) :: value
    type(node), pointer, intent(inout) :: p
    p => p%next
    value = value + 1
  end subroutine advance
end module guarded
