module mesh
  type :: point
    real :: x, y
  end type
  type :: cell
    type(point) :: corner(4)
    real :: mass
  end type
  type :: node
    integer :: value
    type(node), pointer :: next
  end type
contains
  subroutine move(p)
    type(point) :: p
    p%x = p%y
  end subroutine
  subroutine shift(c)
    type(cell) :: c
    associate (first => c%corner(1))
      call move(first)
    end associate
  end subroutine
  recursive subroutine clear(n)
    type(node) :: n
    n%value = 0
    call clear(n%next)
  end subroutine
end module
