subroutine structured(n)
  outer: do i = 1, n
    if (i == 1) cycle
    do while (n > 0)
      if (n == 2) then
        exit outer
      else if (n == 3) then
        stop
      else
        return
      end if
    end do
  end do outer
  select case (n)
  case (1)
    n = 2
  case (2:)
  end select
end
