! Recursion over a linked structure reaches components without end.
module trees
  type :: node
    integer :: n
    type(node), pointer :: left, right
  end type
contains
  recursive subroutine clear(tree)
    type(node) :: tree
    tree%n = 0
    if (associated(tree%left)) call clear(tree%left)
    if (associated(tree%right)) call clear(tree%right)
  end subroutine
  subroutine after_clearing(tree, a)
    type(node) :: tree
    real :: a(100)
    tree%n = 1
    call clear(tree)
    do i = 1, 100  != serial output-dependence(a)
      a(1 + (i - 1) * tree%n) = 0
    end do
  end subroutine
end module
