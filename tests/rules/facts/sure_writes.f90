module records
  type :: plain
    integer :: n
  end type
  type :: preset
    integer :: n = 0
  end type
  interface assignment(=)
    module procedure from_logical
  end interface
  enum, bind(c)
    enumerator :: first, fifth = 4, sixth
  end enum
contains
  elemental subroutine from_logical(n, flag)
    integer, intent(out) :: n
    logical, intent(in) :: flag
  end subroutine
  subroutine nested(a, n)
    real :: a(n, n)
    print *, ((a(i, j), i=1, n), j=1, n)
  end subroutine
  subroutine masked(v)
    integer :: v(sixth)
    where ([.true., .false., .true., .true., .true.]) v = .true.
  end subroutine
  subroutine outputs(bare, reset)
    type(plain), intent(out) :: bare
    type(preset), intent(out) :: reset
  end subroutine
  subroutine inquiries(p, a, n)
    real, pointer, optional :: p
    real, allocatable :: a(:)
    if (present(p)) n = kind(p) + size(a)
  end subroutine
  subroutine remote(x, status, first_image)
    integer :: first_image
    integer :: x[first_image:*], status
    n = x[1, stat=status]
  end subroutine
end module
