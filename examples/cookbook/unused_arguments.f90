subroutine driver(a, lda, work, mode, handle, offset)
  real :: a(lda, *)
  call kernel(a, lda, work, mode, offset + 1)
  call library(handle)
end
subroutine kernel(a, lda, work, mode, spare)
  real :: a(lda, *)
  a(1, 2) = mode
end
integer function extent(a, flag)
  real :: a(:)
  logical, optional :: flag
  extent = size(a)
  if (present(flag)) extent = 0
end
