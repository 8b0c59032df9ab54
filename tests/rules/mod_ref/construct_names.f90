subroutine implicit_later(a, n)
  real :: a(n)
  forall (i=1:n) a(i) = 0
  block
    integer :: j, own
    j = 1
    own = 1
  end block
  associate (k => n + 1)
    a(k) = sum([(m, m=1, 3)])
  end associate
  i = 1
  j = 2
  k = 3
end
subroutine locality(a, scratch, seed)
  real :: a(4)
  do concurrent (i=1:4) local(scratch) local_init(seed)
    scratch = seed
    seed = 0
    a(i) = scratch
  end do
end
subroutine listed
  namelist /settings/ level
contains
  subroutine raise
    level = 1
  end subroutine
end
