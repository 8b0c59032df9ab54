module callees
contains
  subroutine set(x)
    x = 1
  end subroutine
  subroutine set_copy(x)
    real, value :: x
    x = 1
    call set(x)
    call inner
  contains
    subroutine inner
      x = 2
    end subroutine
  end subroutine
end module
subroutine caller(a, b, c, d, e, i)
  use callees
  real :: e(2)
  call set((a))
  call set(b + 0)
  call set_copy(c)
  call set(d)
  call set(e(i))
end
