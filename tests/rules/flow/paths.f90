! Cooper 2.6: a variable survives a call only if it survives the callee and what follows.
module state
  integer :: early, late, either, never
end module
subroutine first(flag)
  use state
  logical flag
  early = 1
  if (flag) late = 1
  if (flag) either = 1
end
subroutine second()
  use state
  late = early
end
subroutine both(flag)
  logical flag
  call first(flag)
  call second()
end
subroutine one_of(flag)
  logical flag
  if (flag) then
    call first(flag)
  else
    call second()
  end if
end
! The shift register: each argument moves one place at each level.
recursive subroutine rotate(a, b, c, n)
  if (n > 0) then
    call rotate(b, c, a, n - 1)
  else
    a = 0
    b = 0
  end if
end
recursive subroutine descend(a, b, n)
  if (n > 0) then
    call descend(b, a, n - 1)
  else
    a = 0
    b = 0
  end if
end
subroutine die()
  stop 1
end
subroutine checked(a, b, n)
  if (n < 0) then
    call die()
  else if (n == 0) then
    stop
  else
    a = 1
  end if
  if (n > 9) return
  b = 1
end
subroutine after_death(a, b)
  call die()
  a = b
end
subroutine trips(a, b, c, d, n)
  integer, parameter :: three = 3
  do i = 1, n
    a = 1
  end do
  do i = three, 1, -1
    b = 1
  end do
  do i = three, 1
    c = c + 1
  end do
  do while (.true.)
    d = 1
    if (n > 0) exit
  end do
end
subroutine escape(a, b, n, *)
  a = 1
  if (n > 0) return 1
  b = 1
end
subroutine escaped(a, b, c, n)
  call escape(a, b, n, *10)
  c = 1
10 continue
end
subroutine front(a, b)
  a = 1
  entry back(a, b)
  b = a
end
subroutine counter(n)
  integer, save :: calls = 0, scratch
  scratch = n
  calls = calls + scratch
end
subroutine listing(v, i, j)
  real v(3, 3)
  print *, ((v(i, j), i = 1, 3), j = 1, 3)
end
