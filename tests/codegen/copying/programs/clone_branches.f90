! Arms that a constant rules out are left out of a clone, unless other text needs them.
module arms
  integer, parameter :: dp = kind(1d0), copy = 1
  real(dp), parameter :: zero = 0
contains
  subroutine sweep(a, n, mode, loud)
    real :: a(n)
    logical :: loud
    do i = 2, n
      if (mode == 1 .and. n < 0) stop
      if (mode == 1) then
        t = i
      else if (mode == 2) then
        t = a(i - 1)
        call leaf(t, mode)
      else
        t = 0
      end if
      a(i) = t
      if (loud .and. t > 0) print *, i
    end do
  end subroutine

  subroutine named(a, n, how)
    real :: a(n)
    integer :: how
    do i = 2, n
      if (how == copy) then
        a(i) = i
      else
        a(i) = a(i - 1)
      end if
    end do
  end subroutine

  subroutine leaf(t, k)
    if (k > 1) t = t + 1
  end subroutine

  subroutine chain(x, k)
    if (k == 1) then
      x = x + 1
    else if (x > 2) then
      if (k == 2) call leaf(x, copy)  ! + leaf
    elseif (k < 4) then
      if (k == 3) &
        x = 3*x
    else
      x = -x
    end if
    skip: if (k > 1) then
      if (x > 5) exit skip
      x = x + 2
    end if skip
    if (k == 9) then
10    format (f6.1)
    end if
    print 10, x
  end subroutine

  subroutine scale(x, by, word)
    real(dp) :: x, by
    character(*) :: word
    if (by == 0.0_dp) x = 1
    if (by > 0.1) x = x*by
    select case (trim(word))
    case ('add', 'plus')
      if (word(1:1) == 'p') then
        print *, 'long &
          form'
      end if
      x = x + 1
    case default
      x = x - 1
    end select
  end subroutine

  subroutine jumps(x, k)
    if (x > 9) goto 20
    do 10 i = 1, 2
      x = x + i
10  if (k == 0) x = 0
20  if (k == 1) then
      if (x > 12) go to 30
      x = x + 5
30  end if
    if (x < 12) goto 20
  end subroutine

  real function spaced(a, inc)
    real :: a(*)
    spaced = 0
    do i = 1, 3
      k = (i - 1)*inc + 1
      spaced = spaced + a(k)
    end do
  end function
end module

subroutine maybe(f, k)
  if (k == 1) call f
  if (k == 2) shared = 0
  call set
  call show
contains
  subroutine set
    shared = 7
  end subroutine
  subroutine show
    print *, shared
  end subroutine
end

subroutine hello
end

use arms
external hello
real :: a(5) = 1, x = 0
real(dp) :: d = 2
call sweep(a, 5, 1, .false.)  ! + sweep_clone`
call sweep(a, 5, 2, .true.)  ! + sweep_mode2_loud
call named(a, 5, 1)  ! + verdict
call named(a, 5, nint(x))
call chain(x, 1)  ! + chain_k1
call chain(x, 3)  ! + chain_k3
call chain(x, 2)  ! + chain_k2
call chain(x, 5)  ! + chain_k5
call scale(d, 0.5_dp, 'plus ')  ! + scale_clone
call scale(d, zero, 'sub')  ! + if `zero == 0.0`
call scale(d, 0.1_dp, trim(merge('add', 'sub', d > 0)))
call jumps(x, 1)  ! + jumps_k1
call maybe(hello, 0)  ! + maybe_k0
print *, a, x, d, spaced(a, copy + 1)  ! + if `copy + 1 == 2`, which settles a stride
end
