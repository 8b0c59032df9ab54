module choices
  use iso_fortran_env, only: real_kinds
  implicit none
  integer, parameter :: kinds(0:1) = [4, 8], wide = kinds(1)
  interface by_kind
    module procedure single, double
  end interface
  interface by_type
    module procedure whole
  end interface
  interface by_attribute
    module procedure owned, borrowed
  end interface
contains
  subroutine single(x)
    real(4) :: x
  end subroutine
  subroutine double(x)
    real(8) :: x
  end subroutine
  subroutine whole(x)
    integer :: x
  end subroutine
  subroutine owned(x)
    real, allocatable :: x(:)
  end subroutine
  subroutine borrowed(x)
    real, pointer :: x(:)
  end subroutine
  elemental subroutine each(x)
    integer, intent(in) :: x
  end subroutine
  subroutine own_first
    interface by_type
      module procedure each
    end interface
    call by_type(1)
  end subroutine
end module
subroutine merged
  use choices, only: both => by_kind, both => by_type, wide
  call both(1.0_wide)
  call both(1)
end
subroutine from_library
  use choices
  real(real_kinds(1)) :: x
  call by_kind(x)
end
subroutine with_pointer
  use choices
  real, pointer :: p(:)
  call by_attribute(p)
end
subroutine with_allocatable
  use choices
  real, allocatable :: a(:)
  call by_attribute(a)
end
