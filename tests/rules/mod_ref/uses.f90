subroutine bounds(a, low, high, length, text, i, j, shaped, maybe, m)
  integer :: low, high, length
  real :: a(low:high), shaped(:)
  character(length) :: text
  optional :: maybe
  a(i) = size(shaped) + kind(m)
  if (present(maybe)) text(j:) = ' '
  block
    real :: work(m)
  end block
end
