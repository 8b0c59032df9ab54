subroutine updates(s, x, k, top)
  real :: s, x(9), top(9)
  if (x(k) > s) s = x(k)
  if (x(k) >= s) s = x(k)
  if (s < x(k)) s = x(k)
  if (s .le. x(k)) s = x(k)
  if (x(k) < s) s = x(k)
  if (x(k) <= s) s = x(k)
  if (s > x(k)) s = x(k)
  if ((s >= abs(x(k)))) s = abs(x(k))
  if (square(x(1)) > top(k)) then
    top(k) = square(x(1))
  end if
  if (k > s) s = k
end

subroutine no_updates(s, x, k, wide, place)
  real :: s, x(9)
  integer(8) :: wide
  integer :: place
  if (x(k) > s) s = x(k + 1)
  if (x(k) == s) s = x(k)
  if (x(k) > s .and. k > 1) s = x(k)
  if (x(k) > x(1)) x(2) = x(k)
  if (drawn() > s) s = drawn()
  if (rand(0) > s) s = rand(0)
  if (wide > k) k = wide
  if (x(k) > s) then
    s = x(k)
    place = k
  end if
  if (x(k) > s) then
    s = x(k)
  else
    place = k
  end if
  if (x(k) > s) then
    s = x(k)
  else if (k > 1) then
    place = k
  end if
end

function square(x)
  square = x * x
end

function drawn()
  call random_number(drawn)
end
