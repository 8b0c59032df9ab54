module unlike_copies
  type link
    integer, pointer :: to
  end type
contains
  subroutine addresses(links, a, n)
    type(link) :: links(n), first
    integer :: a(n)
    integer, target :: kept, passed, compared, lent
    do i = 1, n  != serial output-dependence(kept)
      kept = i
      a(i) = kept
      links(i)%to => kept
    end do
    do i = 1, n  != serial output-dependence(passed)
      passed = i
      a(i) = passed
      call keep(links(i), passed)
    end do
    first%to => compared
    do i = 1, n  != serial output-dependence(compared)
      compared = i
      if (is_at(first, compared)) a(i) = compared
    end do
    do i = 1, n  != parallel private(lent)
      lent = i
      call look(lent, a(i))
    end do
  end subroutine

  subroutine keep(one, x)
    type(link) :: one
    integer, target :: x
    one%to => x
  end subroutine

  subroutine look(x, y)
    integer, target :: x
    integer :: y
    integer, pointer :: own
    own => x
    y = own
  end subroutine

  logical function is_at(one, x)
    type(link) :: one
    integer, target :: x
    is_at = associated(one%to, x)
  end function

  subroutine origins(a, b, n)
    integer :: a(n), b(0:2)
    integer, allocatable :: plain(:), shifted(:), copied(:), filled(:), fixed(:)
    allocate (plain(3), shifted(0:2), filled(0:2), fixed(0:2))
    do i = 1, n  != parallel private(plain)
      plain = spread(i, 1, 3 + 1/i)
      a(i) = plain(1)
    end do
    do i = 1, n  != serial output-dependence(shifted)
      shifted = spread(i, 1, 3 + 1/i)
      a(i) = lbound(shifted, 1)
    end do
    do i = 1, n  != serial output-dependence(copied)
      if (i == 1) then
        copied = b
      else
        copied = b + i
      end if
      a(i) = copied(1)
    end do
    do i = 1, n  != serial true-dependence(filled)
      call fill(filled, i)
      a(i) = lbound(filled, 1)
    end do
    do i = 1, n  != parallel private(fixed)
      fixed(:) = b + i
      a(i) = fixed(1)
    end do
  end subroutine

  subroutine fill(w, k)
    integer, allocatable :: w(:)
    w = spread(k, 1, 3 + 1/k)
  end subroutine
end module
