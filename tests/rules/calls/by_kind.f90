! The kinds of characters and of an implied DO's index choose the procedure.
module kinds
  interface operator(//)
    module procedure join
  end interface
  interface width
    module procedure narrow, wide
  end interface
contains
  function join(a, b)
    character(*, kind=4), intent(in) :: a
    character(*), intent(in) :: b
    character(len(a) + len(b), kind=4) :: join
    join = a // 4_'?'
  end function
  integer function narrow(i)
    integer(4) :: i
    narrow = 4
  end function
  integer function wide(i)
    integer(8) :: i
    wide = 8
  end function
  subroutine user(text)
    character(*, kind=4) :: text
    print *, text // 'a', [(width(i), integer(8) :: i = 1, 2)]
  end subroutine
end module
