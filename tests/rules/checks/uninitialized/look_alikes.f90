module setters
  type counter
    integer :: n = 0
  end type
  real, pointer :: remembered
contains
  subroutine set(x)
    x = 1
    print *, x
  end
  subroutine try(x, status)
    integer :: status
    read (*, *, iostat=status) y
    if (status == 0) x = y
  end
  subroutine distinct(n, seen)
    integer :: seen(n)
    do i = 1, n
      do j = 1, i - 1
        print *, seen(j)
      end do
      seen(i) = i
    end do
  end
  subroutine fail()
    stop 1
  end
  subroutine fill_remembered()
    remembered = 1
  end
end module

subroutine storage()
  use setters
  real, save :: kept
  real :: given = 1, by_data, twin, other, hosted
  real, target :: aimed
  real, allocatable :: heap(:)
  integer :: empty(0)
  type(counter) :: c
  common /block/ shared
  equivalence (twin, other)
  data by_data /1.0/
  other = 1
  remembered => aimed
  call fill_remembered()
  call inner()
  print *, kept, given, by_data, shared, twin, c%n, aimed, allocated(heap), empty, hosted
contains
  subroutine inner()
    hosted = 1
  end
end

subroutine allocations(n)
  real, allocatable :: empty(:), copied(:), moved(:), molded(:)
  allocate (empty(0))
  allocate (copied(n), source=1.0)
  allocate (molded, mold=copied)
  call move_alloc(copied, moved)
  print *, sum(empty), moved, lbound(molded)
  deallocate (molded)
end

subroutine calls(n)
  use helpers
  use setters
  integer :: seen(10), status
  real :: shape_only(3), list(3)
  namelist /group/ named
  call set(a)
  call no_source(b)
  call random_number(c)
  read *, k, (list(i), i = 1, k)
  read (*, nml=group)
  call distinct(n, seen)
  call show_if(.false., placeholder)
  call set_if(.true., d)
  print *, a, b, c, d, list, named, size(shape_only), (j, j = 1, 3)
  call try(e, status)
  if (status /= 0) return
  print *, e
end

subroutine branches(n, m, flag)
  use setters
  logical :: flag, found
  if (n > 0) then
    a = 1
  else
    a = 2
  end if
  if (flag) b = 1
  if (flag) print *, b
  found = .false.
  if (m > 3) then
    c = 1
    found = .true.
  end if
  if (found) print *, a, c
end

subroutine complementary(flag)
  logical :: flag
  if (flag) x = 1
  if (.not. flag) x = 2
  print *, x
end

subroutine error_exits(n, m)
  use setters
  if (n == 1) then
    a = 1
  else
    call fail()
  end if
  if (m == 1) then
    b = 1
  else
    call library_error('bad m')
  end if
  print *, a, b
end

subroutine not_built_in(x)
  call abort()
end

subroutine after_abort()
  call not_built_in(x)
  print *, x
end

subroutine constants()
  logical, parameter :: always = .true.
  n = 5
  if (always) a = 1
  if (n > 0) b = 1
  print *, a, b
end

subroutine loops(n, v)
  real :: v(n)
  do i = 1, n
    if (i > 1) print *, previous
    previous = v(i)
    if (v(i) > 0) where_ = i
  end do
  print *, previous, where_
  k = 0
10 if (k > 0) print *, last
  last = k
  k = k + 1
  if (k < n) goto 10
end

subroutine remember(x)
  held = x
  return
  entry recall(x)
  x = held
end

subroutine unknown_names()
  use missing
  print *, from_missing
end

subroutine selected_twice(mode)
  select case (mode)
  case (1)
    x = 1
  end select
  select case (mode)
  case (1)
    print *, x
  end select
end

subroutine substitutes_forward(a, b, n)
  real :: a(n, n), b(n), x(n), y(n)
  real, external :: inner_product
  do i = 1, n
    x(i) = b(i) - sum(a(i, :i - 1) * x(:i - 1))
    y(i) = b(i) - inner_product(y(1:i - 1), i - 1)
  end do
  b = x + y
end

function inner_product(v, n)
  real :: v(*)
  inner_product = 0
  do i = 1, n
    inner_product = inner_product + v(i)**2
  end do
end

subroutine collects(values, n)
  real :: values(n), kept(n)
  m = 0
  do i = 1, n
    call keep_if_new(values(i), kept, m)
  end do
  print *, kept(1)
end

subroutine keep_if_new(value, kept, m)
  real :: kept(*)
  if (any(kept(1:m) == value)) return
  m = m + 1
  kept(m) = value
end

subroutine lists_nothing()
  integer :: literal(6), counted(6)
  none = 0
  call show_list(literal, 0)
  call show_list(counted, none)
end

subroutine show_list(list, n)
  integer :: list(*)
  do k = 1, n
    print *, list(k)
  end do
end

subroutine prints_if_debugged()
  logical :: tracing = .false.
  level = 0
  if (level == 1) print *, x
  if (tracing) print *, y
end
