module settings
  logical :: verbose
end module
subroutine effects(a, n, checked, text)
  use settings, only: talk => verbose
  real :: a(n)
  logical :: checked
  character(8) :: text(n)
  do i = 1, n  != serial io
    print *, a(i)
  end do
  do i = 1, n  != parallel
    write (text(i), '(f8.1)') a(i)
  end do
  do i = 1, n  != conditional if(.not. talk)
    a(i) = 0
    if (talk) print *, i
  end do
  do i = 1, n  != conditional if(.not. talk)
    call reports(a(i))
  end do
  do i = 1, n  != serial exit
    if (a(i) < 0) exit
    a(i) = 0
  end do
  do i = 1, n  != parallel
    if (a(i) < 0) cycle
    a(i) = 0
  end do
  do i = 1, n  != conditional if(.not. checked)
    if (checked) then
      if (a(i) < 0) return
    end if
    a(i) = 0
  end do
  do i = 1, n  != serial stop
    call insists(a(i))
  end do
  do i = 1, n  != serial saved-state
    call random_number(a(i))
  end do
  do i = 1, n  != serial true-dependence(calls)
    call counts(a(i))
  end do
  do i = 1, n  != serial unknown-code
    call elsewhere(i)
  end do
  do while (n > 0)  != serial uncounted
    n = n - 1
  end do
  do i = 1, n  != serial exit
    return
  end do
end
subroutine reports(x)
  use settings
  x = 0
  if (verbose) write (*, *) x
end
subroutine insists(x)
  if (x < 0) stop
end
subroutine counts(x)
  integer :: calls = 0
  calls = calls + 1
end
subroutine switched_off(a, n, total)
  real :: a(n), total
  logical, parameter :: debug = .false., trace = .true.
  do i = 1, n  != parallel reduction(+:total)
    total = total + a(i)
    if (debug) print *, total
    if (debug .and. a(i) < 0) stop
  end do
  do i = 1, n  != serial io
    if (trace) print *, a(i)
  end do
end subroutine
