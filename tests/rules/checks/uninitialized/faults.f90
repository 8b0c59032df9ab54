module helpers
  type pair
    real :: x, y
  end type
contains
  subroutine show(x)
    print *, x
  end
  subroutine relay(x)
    call show(x)
  end
  subroutine accumulate(total, n)
    do i = 1, n
      total = total + i
    end do
  end
  subroutine forget(x)
  end
  subroutine set_if(wanted, x)
    logical :: wanted
    if (wanted) x = 1
  end
  subroutine show_if(wanted, x)
    logical :: wanted
    if (wanted) print *, x
  end
end module

subroutine direct(n, out)
  use helpers
  real, intent(out) :: out
  real :: never(3)
  real, pointer :: p
  real, allocatable :: heap(:)
  type(pair) :: q
  y = x + 1 ! error: `x` is read before it is assigned
  z = x
  x = 0
  do i = 1, n
    total = total + i ! error: `total` is read before it is assigned
  end do
  print *, never(2) ! error: `never` is read before it is assigned
  out = out * 2 ! error: `out` is read before it is assigned
  allocate (heap(n))
  print *, size(heap)
  print *, sum(heap) ! error: `heap` is read before it is assigned
  q%x = 1
  print *, q%x, q%y ! error: `q%y` is read before it is assigned
  p = 1 ! error: `p` is read before it is assigned
  if (n > 0) then
    a = 1
  else
    print *, a ! error: `a` is read before it is assigned
  end if
end

subroutine through_calls(n, flag)
  use helpers
  logical :: flag
  real :: v(3), w(3), d
  call relay(a) ! error: `a` is read before it is assigned
  call accumulate(b, n) ! error: `b` is read before it is assigned
  call forget(c)
  print *, c ! error: `c` is read before it is assigned
  call inner ! error: `d` is read before it is assigned
  call scopy(3, v, 1, w, 1) ! warning: `v` may be read before it is assigned
  call show_if(flag, e) ! warning: `e` may be read before it is assigned
contains
  subroutine inner
    print *, d
  end
end

subroutine one_branch(n)
  if (n > 0) x = 1
  print *, x ! warning: `x` may be read before it is assigned
end

subroutine no_default(n)
  select case (n)
  case (1)
    x = 1
  case (2)
    x = 2
  end select
  print *, x ! warning: `x` may be read before it is assigned
end

subroutine jumped_over(n)
  if (n > 0) goto 10
  x = 1
10 print *, x ! warning: `x` may be read before it is assigned
end

subroutine callee_skips(flag)
  use helpers
  logical :: flag
  call set_if(flag, x)
  print *, x ! warning: `x` may be read before it is assigned
  call set_if(.false., y)
  print *, y ! warning: `y` may be read before it is assigned
end

real function no_result(x) ! error: function `no_result` returns without a result
  print *, x
end

real function early(x) ! warning: function `early` may return without a result
  if (x < 0) return
  early = sqrt(x)
end

subroutine adds_to_a_section(b)
  real :: b(9), x(9)
  n = count(b > 0)
  x(1:n) = x(1:n) + b(1:n) ! error: `x` is read before it is assigned
end

subroutine lists_two()
  integer :: list(6)
  call show_list(list, 2) ! error: `list` is read before it is assigned
end

subroutine prints_once_traced()
  logical :: tracing = .false.
  level = 1
  if (level == 1) print *, x ! error: `x` is read before it is assigned
  if (tracing) print *, y ! error: `y` is read before it is assigned
  tracing = .true.
end
