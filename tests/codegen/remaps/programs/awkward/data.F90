#define NN 6
module zdata
  implicit none (type, external)
  private
  public :: a, kern, hidden_step, peek, tmpl_user, k, gen
  real :: a(NN,NN) = 1
  real :: secret(NN,NN) = 2
  integer :: k = 2
  !hpf$ distribute (block,*) :: a, &
  ! a comment between
  !hpf$ & secret
  interface gen
    module procedure kern
  end interface
contains
  subroutine kern(x)
    real, intent(inout) :: x(:,:)
    !hpf$ distribute x(*,block)
    x = x + 1
  end subroutine
  subroutine hidden_step(show)
    logical :: show
    call kern(secret)
    if (show .and. NN > 0) print *, secret(1,1)
  end subroutine
  pure real function peek()
    peek = a(1,1)
  end function
  subroutine tmpl_user(m)
    integer :: m, i
    real :: loc(m,m), other(m,m)
    !hpf$ template t(m,m)
    !hpf$ distribute t(block,*)
    !hpf$ align with t :: loc, other
    loc = 1; other = 2
    do i = 1, 3
      call inner
      if (i > m) return
    end do
    print *, loc(1,1), other(1,1)
  contains
    subroutine inner
      call gen(x=loc)
    end subroutine
  end subroutine
end module
