module own_pointers
  type view
    integer, pointer :: of(:)
  end type
contains
  subroutine in_blocks(w, p, views, a, n)
    integer, target :: w(3)
    integer, pointer :: p(:), outer(:)
    type(view) :: views(n)
    integer :: a(n)
    do i = 1, n  != serial output-dependence(q)
      block
        integer, pointer :: q(:)
        q => w
        q(1) = 2*q(1) + i
      end block
    end do
    do i = 1, n  != serial output-dependence(q)
      block
        integer, pointer :: q(:)
        q => p
        call double(q, i)
      end block
    end do
    do i = 1, n  != serial output-dependence(one)
      block
        type(view) :: one
        one = views(i)
        one%of(1) = i
      end block
    end do
    do concurrent(i=1:n) local(outer)  != serial output-dependence(outer)
      outer => w
      outer(1) = i
    end do
    do i = 1, n  != parallel
      block
        integer, pointer :: q(:)
        allocate (q(3))
        q = i
        a(i) = q(1)
        deallocate (q)
      end block
    end do
  end subroutine

  subroutine only_read(n)
    integer, target :: w(3)
    integer :: a(n)
    w = 1
    do i = 1, n  != parallel
      block
        integer, pointer :: q(:)
        q => w
        a(i) = q(1)
      end block
    end do
  end subroutine

  subroutine double(v, i)
    integer :: v(:)
    v(1) = 2*v(1) + i
  end subroutine
end module
