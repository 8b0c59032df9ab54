subroutine by_read(n, a, i, status, unit)
  real :: a(10)
  integer :: status, unit
  read (unit, *, iostat=status) n, (a(i), i = 1, n)
end
subroutine by_write(text, a, i, message)
  character(*) :: text, message
  real :: a(10)
  write (text, '(10f4.0)', iomsg=message) (a(i), i = 1, 10)
end
subroutine by_namelist(x, y, text)
  character(*) :: text
  namelist /in/ x
  namelist /out/ y
  read (text, in)
  write (*, nml=out)
end
subroutine by_inquire(file, there, unit)
  character(*) :: file
  logical :: there
  integer :: unit
  inquire (file=file, exist=there)
  open (newunit=unit, file=file)
end
subroutine by_allocate(a, b, n, status)
  real, allocatable :: a(:), b(:)
  integer :: status
  allocate (a(n), stat=status)
  deallocate (b)
end
subroutine by_intrinsic(x, t, from, to)
  integer :: from, to
  call random_number(x)
  call cpu_time(time=t)
  call mvbits(from, 0, 1, to, 2)
end
subroutine by_loop(i, j, k, a)
  real :: a(4)
  do i = 1, 2
  end do
  forall (j = 1:4) a(j) = 0
  a = [(k, k = 1, 4)]
  do concurrent (k = 1:2)
  end do
end
