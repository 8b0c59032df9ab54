module shared
  real :: kept, dropped, work
  real, target :: aimed
  real, pointer :: arrow
  real, allocatable :: grown(:)
end module
subroutine produce(wanted, unwanted)
  use shared
  wanted = 1
  unwanted = 1
  kept = 1
  dropped = 1
end
! It never names the globals, which stay live through it.
subroutine relay(wanted, unwanted)
  call produce(wanted, unwanted)
  continue
end
subroutine scratch()
  use shared
  work = 1
  print *, work
end
subroutine peek()
  use shared
  print *, work
end
subroutine sweeps(n)
  do i = 1, n
    call scratch()
  end do
  call scratch()
  do i = 1, n
    call scratch()
  end do
  continue
  call peek()
end
subroutine exits(n)
  do i = 1, n
    early = i
    late = i
    lost = i
    if (i > 5) goto 10
  end do
  print *, late
  stop
10 print *, early, i
end
subroutine disguises(a, b, n)
  use shared
  real twin, other
  equivalence (twin, other)
  do i = 1, n
    a = i
    twin = i
    aimed = i
  end do
  print *, b, other, arrow
end
subroutine bounds(n)
  use shared
  do i = 1, n
    grown = [(1.0, j = 1, i)]
  end do
  grown = 0
  print *, size(grown)
end
subroutine hosting(n)
  do i = 1, n
    seen = i
    unseen = i
  end do
  call inner()
contains
  subroutine inner()
    unseen = seen
  end subroutine
end
function tally(x)
  real, save :: total = 0, last
  last = x
  total = total + last
  x = 0
  tally = total
end
program main
  use shared
  arrow => aimed
  call relay(p, q)
  dropped = 0
  print *, p, kept, dropped
  call sweeps(3)
  call exits(3)
  call disguises(r, r, 3)
  call bounds(3)
  call hosting(3)
  s = 1
  t = tally(s) + s
  t = tally(t)
end
