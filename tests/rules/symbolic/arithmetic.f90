module sinks
contains
  subroutine integers(down, negative, remainder, floored, powered, chosen, overflow)
    integer :: down, negative, remainder, floored, powered, chosen, overflow
  end subroutine
  subroutine others(single, double, lost, flag, letter, word, punned)
    real :: single, lost
    double precision :: double
    logical :: flag
    character :: letter
    character(*) :: word
  end subroutine
  subroutine derive(n, x)
    big = 1.0e8
    call integers(n / 2, -n / 2, mod(-n, 3), modulo(-n, 3), 2**n, merge(1, 2, n > 6), n * 400000000)
    call others(x / 4, 1.5d0 * n, (big + x) - big, n < 0, 'Upper', 'it''s', x)
  end subroutine
end module
program driver
  use sinks
  integer, parameter :: seven = 7
  call derive(seven, 1.0)
end
