! Cases for the assignments that level `full` moves, and for mappings that hold expressions. The
! argument names one.
module fields
  type settings
    private
    integer :: width = 2
  end type
  type(settings) :: chosen
  integer :: k = 1, e1 = 1
  logical :: same
  real :: a(16) = 1, picked = 0
!HPF$ DYNAMIC, DISTRIBUTE(BLOCK) :: a
contains
  subroutine kernel(x)
    real :: x(16)
!HPF$ DISTRIBUTE x(CYCLIC)
    x = x + 1
  end subroutine

  subroutine reader(x)
    real, intent(in) :: x(16)
!HPF$ DISTRIBUTE x(CYCLIC)
    print *, x(1)
  end subroutine

  subroutine quartered(x, n)
    real :: x(n)
!HPF$ DISTRIBUTE x(CYCLIC(n/4))
    x = x + 1
  end subroutine

  subroutine described(x)
    real :: x(16)
!HPF$ DISTRIBUTE x *(BLOCK)
    x = x + 1
  end subroutine

  subroutine by_settings
    k = chosen%width
!HPF$ REDISTRIBUTE a(CYCLIC(k))
    a = a + 1
  end subroutine

  subroutine compare
    call reader(a)
    same = 1.eq.e1.and.a(1) > 0
  end subroutine
end module

subroutine pick
  use fields
  common /table/ row(0:3)
  call reader(a)
  picked = a(1) + row(1)
end subroutine

subroutine shadowing
  use fields, only: compare, same, a
  integer :: e1
  e1 = 5
  do i = 1, 10
    call compare
  end do
  print *, same, e1
end subroutine

program ordinary
  use fields
  character(len=16) :: word
  real :: b(16), c(16), d(16), copy(16), history(10)
  complex :: z
  common /table/ row(4)
!HPF$ PROCESSORS line(4)
!HPF$ DISTRIBUTE (BLOCK) :: b
!HPF$ DISTRIBUTE d(BLOCK) ONTO line
!HPF$ TEMPLATE wide(32)
!HPF$ DISTRIBUTE wide(BLOCK)
!HPF$ ALIGN c(i) WITH wide(i)
  call get_command_argument(1, word)
  b = [(i, i = 1, 16)]; c = 0; d = 0; row = [1, 2, 3, 4]
  select case (word)
  case ('private')
    do i = 1, 10
      call by_settings
    end do
    print *, a(1)
  case ('shadowed')
    call shadowing
  case ('rebased')
    do i = 1, 10
      call pick
    end do
    print *, picked
  case ('arrays')
    do i = 1, 10
      call kernel(b)
      copy = 2*b
      z = b(2)
      history(i) = b(3)
    end do
    print *, copy(4), z
  case ('indexed')
    do i = 1, 10
      call reader(b)
      last = int(b(i))
    end do
    print *, last
  case ('rewritten')
    do i = 1, 10
      m = command_argument_count() + 1
!HPF$ REDISTRIBUTE b(CYCLIC(m))
      b = b + 1
      unused = m
      m = int(unused)
    end do
    print *, b(1)
  case ('endless')
    n = 0
    do
      call kernel(b)
      n = n + 1
      if (n == 10) exit
    end do
    print *, b(1)
  case ('folded')
    j = 3
    do i = 1, 10
!HPF$ REDISTRIBUTE b(CYCLIC(j + 1))
!HPF$ REALIGN c(i) WITH wide(i + j)
      b = b + c
    end do
    print *, b(1)
  case ('quartered')
    do i = 1, 10
      call quartered(b, 16)
    end do
    print *, b(1)
  case ('described')
    do i = 1, 10
      call described(d)
    end do
    print *, d(1)
  end select
end program
