subroutine outer(n)
  character(5) :: label
  do i = 1, n
    call inner(i)
    print *, label(i)
  end do
end

subroutine inner(k)
  common /kept/ table(50)
  table(k) = 0
end
