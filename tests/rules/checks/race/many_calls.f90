! A callee with too many calls to follow is not taken to write what only unknown code might.
module tuning
  real :: gain
contains
  subroutine refresh
    call far; call far; call far; call far; call far; call far; call far; call far; call far
    call far; call far; call far; call far; call far; call far; call far; call far; call far
    call far; call far; call far; call far; call far; call far; call far; call far; call far
  end subroutine
  subroutine amplify(a, n)
    real :: a(n)
    !$omp parallel do
    do i = 1, n
      call refresh
      a(i) = gain * a(i)
    end do
  end subroutine
end module
