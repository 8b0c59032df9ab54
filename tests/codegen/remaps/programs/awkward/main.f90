use zdata
real :: bad(6,6), b2(6,6), w(6,6)
!hpf$ distribute bad(blok,*)
!hpf$ distribute b2(block)
!hpf$ distribute w(cyclic,*)
integer :: i, j
bad = 0; b2 = 0; w = 0
outer: do j = 1, 2
  do i = 10, j, -3
    call kern(a); call kern(bad)
    if (i == 4 .and. j == 2) exit outer
    call kern(b2)
  end do
end do outer
where (a > 100) a = 0
do i = 1, 4
  call hidden_step(i == 4)
  call kern(a)
end do
do concurrent (i = 1:2)
  b2(i,1) = peek()
end do
associate (v => w(1,1))
  do i = 1, 3
    call kern(w)
  end do
  print *, v
end associate
block
  real :: tmp(6,6)
  !hpf$ distribute tmp(block,block)
  tmp = 0
  do i = 1, 2
    call kern(tmp)
    call kern(a)
  end do
end block
call tmpl_user(4)
!hpf$ independent
do i = 1, 2
  call kern(w)
end do
if (j > 5) then
  print *, 'x'
else if (a(1,1) > 0) then
  print *, b2(1,1), bad(1,1)
end if
goto 99
print *, a(2,2)
99 end
