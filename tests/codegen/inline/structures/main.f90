module bags
  type bag
    integer, allocatable :: items(:)
  end type
contains
  function packed(k)
    type(bag) :: packed(0:1)
    packed(0)%items = [k, k + 1, k + 2]
    packed(1)%items = [2*k]
  end function

  subroutine watched(k)
    block
      volatile :: k
      k = k + 1
    end block
  end subroutine
end module

program structures
  use bags
  type(bag), allocatable :: first(:), second(:)
  first = packed(3) ! +
  second = packed(7) ! +
  call watched(first(1)%items(2)) ! - VOLATILE or ASYNCHRONOUS statement in a BLOCK
  print *, lbound(first), first(1)%items, first(2)%items, second(1)%items
end program
