subroutine run(n)
  real, allocatable :: once(:)
  allocate (once(n))
  do i = 1, n
    do k = 1, n
      call advance(n)
    end do
  end do
end
subroutine advance(n)
  call solve(n)
end
subroutine solve(n)
  real, allocatable :: work(:)
  allocate (work(n))
end
