module intents
  type holder
    integer :: n
    real, pointer :: p
  end type
  integer :: shared
contains
  subroutine bump(n)
    n = n + 1
  end
  subroutine relay(n)
    call bump(n)
  end
  subroutine show(n)
    print *, n
  end
  subroutine own_copy(n)
    integer, value :: n
    n = n + 1
  end
  subroutine at_least(n)
    if (n < 1) n = 1
  end
  subroutine perhaps(mode, n)
    character :: mode
    if (mode == 'w') n = 0
  end
  subroutine skip()
    shared = shared + 1
  end

  subroutine inputs(n, h, p, v)
    integer, intent(in) :: n
    type(holder), intent(in) :: h
    real, pointer, intent(in) :: p
    real, intent(in) :: v(3)
    n = 0 ! error: INTENT(IN) argument `n` is modified
    read *, v(1) ! error: INTENT(IN) argument `v` is modified
    call relay(n) ! error: INTENT(IN) argument `n` is passed as `n` to `relay`, which modifies it
    call bump(h%n) ! error: INTENT(IN) argument `h` is passed as `n` to `bump`, which modifies it
    call dscal(3, 2.0, v, 1) ! error: INTENT(IN) argument `v` is passed as `dx` to `dscal`, which modifies it
    call show(n)
    call own_copy(n)
    call no_source(n)
    p = 1
    h%p = 1
    nullify (p) ! error: INTENT(IN) argument `p` is modified
  end

  subroutine values(k, h, p, v)
    integer, parameter :: limit = 3
    type(holder) :: h
    real, pointer :: p
    real :: v(3)
    call relay(1) ! error: a constant is passed as `n` to `relay`, which modifies it
    call bump(limit) ! error: a constant is passed as `n` to `bump`, which modifies it
    call bump(k + 1) ! error: an expression is passed as `n` to `bump`, which modifies it
    call at_least(0) ! error: a constant is passed as `n` to `at_least`, which modifies it
    call perhaps('w', 1) ! error: a constant is passed as `n` to `perhaps`, which modifies it
    call at_least(5)
    call perhaps('r', 1)
    call bump(k)
    call show(1)
    call own_copy(1)
    call inputs(1, h, p, v)
    do i = 1, k
      call show(i)
      call relay(i) ! error: DO variable `i` is passed as `n` to `relay`, which modifies it
    end do
    call bump(i)
    do shared = 1, k
      call skip() ! error: DO variable `shared` is modified by `skip`
    end do
  end

  subroutine outputs(set, passed, forgotten, summed, emptied)
    integer, intent(out) :: set, passed, summed
    integer, intent(out) :: forgotten ! warning: INTENT(OUT) argument `forgotten` is never set
    real, allocatable, intent(out) :: emptied(:)
    set = 1
    print *, set
    call no_source(passed)
    summed = summed + 1 ! warning: INTENT(OUT) argument `summed` is read first. Should it be INTENT(INOUT)?
  end

  subroutine aborting(n)
    integer, intent(out) :: n
    call abort()
  end

  subroutine stub(n)
    integer, intent(out) :: n
    error stop 'not written yet'
  end
end module

module empty_types
  type :: tag
  end type
  type, extends(tag) :: wrapped
    type(tag) :: inner
  end type
  type, extends(tag) :: counted
    integer :: n
  end type
  type, extends(counted) :: heir
  end type
contains
  subroutine make(a, b, c, d)
    type(tag), intent(out) :: a
    type(wrapped), intent(out) :: b
    type(heir), intent(out) :: c ! warning: INTENT(OUT) argument `c` is never set
    type(tag), pointer, intent(out) :: d ! warning: INTENT(OUT) argument `d` is never set
  end
end module
