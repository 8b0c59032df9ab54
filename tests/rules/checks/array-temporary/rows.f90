program rows
  real :: a(20, 30)
  do i = 1, 20
    call clear(a(i, :), 30)  ! note: this array is copied for `x` of `clear` with probability 100%, and the call runs 20 times a run, by static estimates
  end do
  call clear(a(:, 2), 20)
  call clear(a, 600)
  call clear(a(3, 4), 5)
  call halve(a(2, :))
contains
  subroutine halve(y)
    real :: y(:)
    y = y/2
  end subroutine
end

subroutine clear(x, n)
  real :: x(n)
  x = 0
end
