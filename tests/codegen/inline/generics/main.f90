! Two modules give one generic name, and one operator, a specific for the same arguments.
module metric
  interface scaled
    module procedure by_ten
  end interface
  interface operator(.up.)
    module procedure by_ten
  end interface
contains
  recursive integer function by_ten(k) result(r)
    integer, intent(in) :: k
    r = 10
    if (k > 1) r = 10 + by_ten(k - 1) ! - recursive
  end function
end module

module dozens
  interface scaled
    module procedure by_twelve
  end interface
  interface operator(.up.)
    module procedure by_twelve
  end interface
contains
  recursive integer function by_twelve(k) result(r)
    integer, intent(in) :: k
    r = 12
    if (k > 1) r = 12 + by_twelve(k - 1) ! - recursive
  end function
end module

module reports
  use metric
  private
  public :: by_name, by_operator, overridden
contains
  subroutine by_name(k)
    print *, scaled(k) ! - recursive
  end subroutine

  subroutine by_operator(k)
    print *, .up. k ! - recursive
  end subroutine

  subroutine overridden(k)
    use dozens, only: scaled
    print *, scaled(k) ! - recursive
  end subroutine
end module

program generics
  use dozens
  use reports
  call by_name(2) ! +
  call by_operator(3) ! - the caller has another `operator(.up.)`
  call overridden(4) ! - extends its host's generic `scaled`
  print *, scaled(5) ! - recursive
end program
