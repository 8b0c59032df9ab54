module handles
  integer :: open_count
  type :: plain
  end type
  type, extends(plain) :: handle
    integer :: unit
  contains
    final :: close_handle
    procedure :: copy
    generic :: assignment(=) => copy
  end type
  type :: owner
    type(handle) :: log
  end type
  type :: borrower
    type(handle), pointer :: log
  end type
contains
  subroutine close_handle(h)
    type(handle) :: h
    open_count = open_count - 1
  end subroutine
  subroutine copy(to, from)
    class(handle), intent(inout) :: to
    class(handle), intent(in) :: from
  end subroutine
  subroutine at_exit
    type(owner) :: o
  end subroutine
  subroutine at_end_block
    block
      type(handle) :: h
    end block
  end subroutine
  subroutine at_entry(h)
    type(handle), intent(out) :: h
  end subroutine
  subroutine at_deallocate(p)
    class(plain), allocatable :: p
    deallocate (p)
  end subroutine
  subroutine at_assignment(a, b)
    type(owner) :: a, b
    a = b
  end subroutine
  subroutine never
    type(handle), save :: kept
    type(handle), pointer :: p
    type(borrower) :: b
    type(plain) :: q
  end subroutine
end module
