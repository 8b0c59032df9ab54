module callees
  type :: pair
    real :: left, right
  end type
contains
  subroutine sections(a, b)
    real :: a(*), b(*)
  end subroutine
  subroutine elements(a, b)
  end subroutine
  subroutine unknown_elements(a, b)
  end subroutine
  subroutine fields(a, b)
  end subroutine
  subroutine whole_and_field(p, a)
    type(pair) :: p
  end subroutine
  subroutine copies(a, b, c)
    value :: b
  end subroutine
  subroutine overlaid(a, b)
  end subroutine
end module
program driver
  use callees
  real :: work(8)
  type(pair) :: p
  equivalence (u, v)
  call sections(work(1), work(2))
  call elements(work(1), work(2))
  call unknown_elements(work(i), work(2))
  call fields(p%left, p%right)
  call whole_and_field(p, p%right)
  call copies(x, x, (x))
  call overlaid(u, v)
  call inner(x)
contains
  subroutine inner(d)
  end subroutine
end
