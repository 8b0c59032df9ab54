! One kernel wants its array by columns, and is called in many ways. The arguments are a case, and
! the number of sweeps.
module kernels
  implicit none
  integer, parameter :: n = 8
contains
  subroutine smooth(x, m)
    integer, intent(in) :: m
    real :: x(m,m)
!HPF$ DISTRIBUTE x(*,BLOCK)
    x(2:m-1,:) = x(2:m-1,:)/2 + (x(:m-2,:) + x(3:,:))/8
  end subroutine
  subroutine templated(x)
    real :: x(:,:)
!HPF$ TEMPLATE, DISTRIBUTE(*,BLOCK) :: columns(n,n)
!HPF$ ALIGN x(i,j) WITH columns(i,j)
    x = x + 1
  end subroutine
  real function total(x)
    real, intent(in) :: x(n,n)
!HPF$ PROCESSORS ring(4)
!HPF$ DISTRIBUTE x(*,CYCLIC) &
!HPF$   ONTO ring
    total = sum(x)
  end function
  pure real function corner(x)
    real, intent(in) :: x(n,n)
!HPF$ DISTRIBUTE x(*,BLOCK)
    corner = x(1,1)
  end function
  subroutine dealt(x, width)
    integer, intent(in) :: width
    real :: x(n,n)
!HPF$ DISTRIBUTE x(CYCLIC(width),*)
    x = x + width
  end subroutine
end module

module fields
  use kernels
  implicit none
  real :: a(n,n) = 1, b(n,n) = 2, c(n,n) = 3, d(n,n) = 4, e(n,n) = 5, f(n,n) = 6, g(n,n) = 7
  real, allocatable :: h(:,:)
!HPF$ DISTRIBUTE (BLOCK,*) :: a, b, e, h
!HPF$ DYNAMIC b, rows, g
!HPF$ TEMPLATE rows(n,n)
!HPF$ DISTRIBUTE rows(BLOCK,*)
!HPF$ ALIGN (:,:) WITH rows(:,:) :: c, d
!HPF$ ALIGN f(i,j) WITH e(i,j)
!HPF$ ALIGN g(i,j) WITH rows(j,i)
contains
  subroutine step
    call smooth(a, n)
  end subroutine
  subroutine step_b
    call smooth(b(:,:), n)
  end subroutine
end module

subroutine without_the_array
  use fields, only: step
  call step
end subroutine

module cases
  use kernels
  use fields, field => a
  implicit none
  integer :: sweeps
contains
  subroutine deep
    integer :: i
    do i = 1, sweeps
      call without_the_array
    end do
    print *, field(2,2), i
  end subroutine

  subroutine inheriting(y)
    real :: y(:,:)
!HPF$ INHERIT y
    call smooth(y, n)
  end subroutine
  subroutine prescribing(y)
    real :: y(n,n)
!HPF$ DISTRIBUTE y(BLOCK,*)
    call inheriting(y)
  end subroutine
  subroutine passed_down
    real :: local(n,n)
!HPF$ DISTRIBUTE local(BLOCK,*)
    integer :: i
    local = 1
    do i = 1, sweeps; call prescribing(local); end do
    print *, local(2,2)
  end subroutine

  subroutine two_contexts
    integer :: i
    do i = 1, sweeps
      call step_b
    end do
    print *, b(2,2)
!HPF$ REDISTRIBUTE b(CYCLIC,*)
    do i = 1, sweeps
      call step_b
    end do
    print *, b(2,2)
  end subroutine

  subroutine aligned
    integer :: i
    do i = 1, sweeps
      call templated(e)
      if (f(1,1) < 0) exit
    end do
    print *, e(2,2), f(2,2)
  end subroutine

  subroutine template_moves
    integer :: i
    do i = 1, sweeps
!HPF$ REDISTRIBUTE rows(*,BLOCK)
      c = c + 1
!HPF$ REDISTRIBUTE rows(BLOCK,*)
      d = d + 1
    end do
    print *, c(1,1), d(1,1), g(1,1)
  end subroutine

  subroutine converging
    real :: s
    integer :: i
    allocate (h(n,n))
    h = 1
    s = 0
    i = 0
    do while (i < sweeps)
      i = i + 1
      s = s + total(h) + size(h)
    end do
    if (sweeps > 99) print *, h(1,1)
    deallocate (h)
    print *, s
  end subroutine

  subroutine own_directives(y)
    real :: y(n,n)
!HPF$ DYNAMIC y
!HPF$ REDISTRIBUTE y(*,BLOCK)
    y = y + 1
  end subroutine
  subroutine unmapped
    real :: plain(n,n), s
    integer :: i
    plain = 1
    s = 0
    do i = 1, sweeps
      call own_directives(plain)
      s = s + corner(plain)
    end do
    print *, s
  end subroutine

  recursive subroutine descend(depth)
    integer, intent(in) :: depth
    real :: own(n,n)
!HPF$ DISTRIBUTE own(BLOCK,*)
    own = depth
    call smooth(own, n)
    if (depth > 1) call descend(depth - 1)
    call smooth(own, n)
    print *, own(2,2)
  end subroutine

  subroutine realigned
    real :: p(n,n), q(n,n), r(n,n)
!HPF$ DISTRIBUTE p(BLOCK,*)
!HPF$ DISTRIBUTE q(*,BLOCK)
!HPF$ ALIGN r(i,j) WITH p(i,j)
!HPF$ DYNAMIC r
    integer :: i
    r = 0
    do i = 1, sweeps
!HPF$ REALIGN r(i,j) WITH q(j,i)
      r = r + 1
!HPF$ REALIGN r(i,j) WITH p(i,j)
    end do
    print *, r(1,1)
  end subroutine

  subroutine in_the_way
    real :: w(n,n), unused, last
!HPF$ DISTRIBUTE w(BLOCK,*)
    integer :: i, width
    w = 1
    unused = 0
    last = 0
    do i = 1, sweeps
      width = sweeps/2 + 1
      call dealt(w, width)
      unused = unused + w(1,1)
      last = w(2,2)  ! only the last one counts
    end do
    print *, last
  end subroutine

  real function noisy(x)
    real, intent(in) :: x
    print *, x
    noisy = x
  end function
  subroutine side_effect
    real :: w(n,n), unused
!HPF$ DISTRIBUTE w(BLOCK,*)
    integer :: i
    w = 1
    do i = 1, sweeps
      call smooth(w, n)
      unused = noisy(w(2,2))
    end do
  end subroutine

  subroutine constant_width
    real :: w(n,n)
!HPF$ DISTRIBUTE w(BLOCK,*)
!HPF$ DYNAMIC w
    integer :: i, width
    w = 1
    do i = 1, sweeps
      width = 2
!HPF$ REDISTRIBUTE w(CYCLIC(width),*)
      w = w + 1
    end do
    print *, w(1,1)
  end subroutine

  subroutine pointed_to
    real, target :: w(n,n)
!HPF$ DISTRIBUTE w(BLOCK,*)
    real, pointer :: view(:,:)
    integer :: i
    w = 1
    view => w
    do i = 1, sweeps
      call smooth(w, n)
      print *, view(2,2)
    end do
  end subroutine

  subroutine sections
    real :: same(n,n,2), other(n,n,2)
!HPF$ DISTRIBUTE same(*,BLOCK,*)
!HPF$ DISTRIBUTE other(*,*,BLOCK)
    integer :: i
    same = 1
    other = 1
    do i = 1, sweeps
      call smooth(same(:,:,1), n)
      call smooth(other(:,:,1), n)
    end do
    print *, same(2,2,1), other(2,2,1)
  end subroutine
end module

program main
  use cases
  implicit none
  character(len=20) :: word
  call get_command_argument(2, word)
  read (word, *) sweeps
  call get_command_argument(1, word)
  select case (word)
  case ('deep'); call deep
  case ('passed_down'); call passed_down
  case ('two_contexts'); call two_contexts
  case ('aligned'); call aligned
  case ('template_moves'); call template_moves
  case ('converging'); call converging
  case ('unmapped'); call unmapped
  case ('descend'); call descend(sweeps)
  case ('realigned'); call realigned
  case ('in_the_way'); call in_the_way
  case ('side_effect'); call side_effect
  case ('constant_width'); call constant_width
  case ('pointed_to'); call pointed_to
  case ('sections'); call sections
  end select
end program
