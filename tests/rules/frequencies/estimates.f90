program main
  logical, parameter :: debug = .false.
  integer :: i, j, k, n
  read *, n
  do i = 1, 1000000
    do j = 2000000, 1, -2
      do k = 1, 1000000
        call deep
      end do
    end do
  end do
  do i = 1, 100
    if (n > i) then
      call half(n)
    end if
    if (debug) call never
    if (n < 0) stop
  end do
  do i = 1, 0
    call never
  end do
  call ping(n)
  call doubling(n)
  call legacy(n)
  call forever(n)
end

subroutine deep
end

subroutine never
end

subroutine unused
  call deep
end

recursive subroutine half(n)
  if (n > 1) call half(n - 1)
end

recursive subroutine ping(n)
  if (n > 1) call pong(n - 1)
end

recursive subroutine pong(n)
  call ping(n)
end

recursive subroutine doubling(n)
  if (n < 2) return
  call doubling(n - 1)
  call doubling(n - 2)
end

subroutine legacy(n)
10 n = n - 1
  if (n > 0) goto 10
20 if (n > 50) goto 30
  n = n + 2
  goto 20
30 do while (n > 0)
    n = n - 3
  end do
  do
    n = n + 4
    if (n > 9) exit
  end do
end

subroutine forever(n)
  do
    n = n + 5
  end do
end
