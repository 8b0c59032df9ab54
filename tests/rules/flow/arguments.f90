! Each call passes a variable that is named for whether the call kills it.
module fill
  type base
    real x
  end type
  interface
    subroutine elsewhere(x)
      real, intent(out) :: x
    end subroutine
  end interface
  integer :: marks
contains
  subroutine scalar(x)
    x = 0
  end subroutine
  subroutine unless(x)
    if (marks > 0) x = 0
  end subroutine
  subroutine zero(x)
    x = 0
  end subroutine
  subroutine assumed(x)
    real x(:)
    x = 0
  end subroutine
  subroutine six(x)
    real x(6)
    x(:) = 0
  end subroutine
  subroutine sized(x, m)
    real x(m)
    x = 0
  end subroutine
  subroutine five_letters(s)
    character(5) s
    s = ''
  end subroutine
  subroutine one_letter(s)
    character s
    s = ''
  end subroutine
  subroutine any_letters(s)
    character(len=*) s
    s = ''
  end subroutine
  subroutine copy(x)
    value x
    x = 0
  end subroutine
  subroutine maybe(x)
    optional x
    if (present(x)) x = 0
  end subroutine
  impure elemental subroutine each(x)
    intent(out) x
    x = 0
    marks = 0
  end subroutine
  subroutine parent(b)
    type(base) b
    b = base(0)
  end subroutine
  logical function set(x)
    x = 0
    set = .true.
  end function
  subroutine arrays(yes_sized, no_other_size, no_resized, n, m, k)
    real yes_sized(n), no_other_size(n), no_resized(k)
    real no_element(3), no_section(6), yes_assumed(4), yes_reshaped(2, 3), no_longer(7)
    real yes_literal(8), yes_each(2)
    call scalar(no_element(1))
    call assumed(no_section(1:3))
    call assumed(yes_assumed)
    call six(yes_reshaped)
    call six(no_longer)
    call sized(yes_literal, 8)
    call sized(yes_sized, n)
    call sized(no_other_size, m)
    k = k - 1
    call sized(no_resized, k)
    call each(yes_each)
  end subroutine
  subroutine scalars(no_extended, flag)
    class(base) no_extended
    type(base) yes_base
    logical flag
    character yes_five*5, no_six*6, yes_any*9, no_two*2, yes_one
    real, pointer :: no_pointer
    real yes_scalar, no_value, no_optional, no_operand, yes_condition, no_unknown, no_expression
    integer yes_rank, yes_error
    call scalar(yes_scalar)
    call scalar(no_pointer)
    call scalar((no_expression))
    call five_letters(yes_five)
    call five_letters(no_six)
    call any_letters(yes_any)
    call one_letter(no_two)
    call one_letter(yes_one)
    call copy(no_value)
    call maybe(no_optional)
    call parent(yes_base)
    call parent(no_extended)
    if (flag .and. set(no_operand)) continue
    if (.not. set(yes_condition)) continue
    call elsewhere(no_unknown)
    call mpi_comm_rank(0, yes_rank, yes_error)
  end subroutine
  subroutine always(action)
    real yes_every_target
    call action(yes_every_target)
  end subroutine
  subroutine sometimes(action)
    real no_one_target
    call action(no_one_target)
  end subroutine
end module
subroutine whole_block()
  common /pair/ both(2)
  both = 0
end
subroutine first_half()
  common /pair/ left, right
  left = 0
end
subroutine one_element()
  common /pair/ both(2)
  both(1) = 0
end
subroutine narrow(x)
  x = 0
end
program main
  use fill
  double precision no_wider
  call always(scalar)
  call always(zero)
  call sometimes(scalar)
  call sometimes(unless)
  call narrow(no_wider)
  call whole_block()
  call first_half()
  call one_element()
end
