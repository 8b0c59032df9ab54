module reach
  type :: box
    sequence
    real, pointer :: p
    real :: plain
  end type
  real, target :: elsewhere
  real, pointer :: last
contains
  subroutine repoint(p)
    real, pointer :: p
    p => elsewhere
  end subroutine
  subroutine copy_moves_on(a)
    real, target :: a
    real, pointer :: p, q
    p => a
    q => p
    call repoint(q)
    p = 1
  end subroutine
  subroutine plain_to_unknown(a)
    real, target :: a
    type(box) :: b
    interface
      pure subroutine outside(x)
        real, intent(out) :: x
      end subroutine
    end interface
    b%p => a
    call outside(b%plain)
  end subroutine
  subroutine into_common
    type(box), target :: held
    type(box), pointer :: way
    common /shelf/ held
    way => held
    way%p => elsewhere
  end subroutine
  subroutine from_common
    type(box), target :: held
    common /shelf/ held
    held%p = 0
  end subroutine
  function remembered() result(p)
    real, pointer :: p
    allocate (p)
    last => p
  end function
  subroutine pair(x, y)
  end subroutine
  subroutine result_and_global
    real, pointer :: p
    p => remembered()
    call pair(p, last)
  end subroutine
end module
