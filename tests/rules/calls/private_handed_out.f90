! The user of a library can call a private procedure that it gets a pointer to.
module rules
  private
  public :: current, pick, chosen, apply, run
  procedure(by_variable), pointer :: current => by_variable
  procedure(by_variable), pointer :: hidden => kept
  interface apply
    module procedure by_generic
  end interface
contains
  subroutine run()
    call by_variable(3)
    call by_argument(3)
    call by_result(3)
    call by_generic(3)
    call hidden(3)
  end subroutine
  subroutine pick(rule)
    procedure(by_variable), pointer :: rule
    rule => by_argument
  end subroutine
  function chosen()
    procedure(by_variable), pointer :: chosen
    chosen => by_result
  end function
  subroutine by_variable(n)
  end subroutine
  subroutine by_argument(n)
  end subroutine
  subroutine by_result(n)
  end subroutine
  subroutine by_generic(n)
  end subroutine
  subroutine kept(n)
  end subroutine
end module
