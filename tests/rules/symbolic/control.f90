module sinks
contains
  subroutine take(counted, jumped, stopped, selected, early, recursed, agreed)
    integer :: counted, jumped, stopped, selected, early, recursed, agreed
  end subroutine
  recursive subroutine descend(depth, same, result)
    integer :: depth, same, result
    result = same
    if (depth > 0) call descend(depth - 1, same, result)
  end subroutine
  subroutine halt
    stop
  end subroutine
  subroutine bounded(k)
  end subroutine
end module
program driver
  use sinks
  integer :: counted, stopped, selected, early, recursed, agreed
  read *, n
  counted = 0
  do i = 10, 1, -3
    counted = counted + i
  end do
  jumped = 4
  k = 0
10 k = k + 1
  call bounded(k)
  if (k < 10) goto 10
  stopped = 1
  if (n < 0) then
    stopped = 2
    call halt
  end if
  select case (counted)
  case (:21)
    selected = 1
  case (22, 23)
    selected = 2
  case default
    selected = 3
  end select
  early = 7
  do i = 1, n
    if (i == 3) exit
    if (i == 4) goto 20
  end do
20 call descend(n, 5, recursed)
  if (n > 1) then
    agreed = 8
  else
    agreed = 2 * jumped
  end if
  call take(counted, jumped, stopped, selected, early, recursed, agreed)
end
