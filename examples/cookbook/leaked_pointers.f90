module buffers
  real, pointer :: kept(:)
contains
  subroutine obtain(p)
    real, pointer :: p(:)
    allocate (p(10))
  end subroutine
  subroutine release(p)
    real, pointer :: p(:)
    deallocate (p)
  end subroutine
  subroutine work(early)
    logical :: early
    real, pointer :: freed(:), lost(:), given(:)
    call obtain(freed)
    call obtain(lost)
    allocate (given(5))
    kept => given
    call release(freed)
    if (early) return
    call release(lost)
  end subroutine
end module
