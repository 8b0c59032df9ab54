module heap
  use iso_c_binding
  real, target :: field(4), other(4), untouched(4)
  real, pointer :: view(:)
  type :: box
    real, pointer :: p(:)
  end type
contains
  subroutine by_local(a)
    real, target :: a(4)
    real, pointer :: p(:), q(:)
    p => a
    q => p
    q(1) = 0
  end subroutine
  subroutine only_points(a)
    real, target :: a(4)
    real, pointer :: p(:)
    p => a
    nullify (p)
  end subroutine
  subroutine aim(a)
    real, target :: a(:)
    view => a
  end subroutine
  subroutine by_global
    view = 0
  end subroutine
  subroutine fill(b)
    type(box) :: b
    b%p = 0
  end subroutine
  subroutine by_component(a)
    real, target :: a(4)
    type(box) :: b, copy
    b = box(a)
    copy = b
    call fill(copy)
  end subroutine
  function pick() result(p)
    real, pointer :: p(:)
    p => other
  end function
  subroutine by_result
    real, pointer :: p(:)
    p => pick()
    p = 0
  end subroutine
  subroutine link(p, a)
    real, pointer :: p(:)
    real, target :: a(:)
    p => a
  end subroutine
  subroutine by_callee(a)
    real, target :: a(4)
    real, pointer :: p(:)
    call link(p, a)
    p = 0
  end subroutine
  subroutine by_address(a)
    real, target :: a(4)
    real, pointer :: p
    call c_f_pointer(c_loc(a), p)
    p = 0
  end subroutine
  subroutine by_cray(a)
    real :: a(4), b(4)
    pointer (address, b)
    address = loc(a)
    b(1) = 0
  end subroutine
end module
program driver
  use heap
  real, target :: local(4)
  call aim(field)
  call aim(local)
  call by_global
end
