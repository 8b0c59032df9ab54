program whole_program
  implicit none
  integer, parameter :: n = 100
  integer :: i, j, k, hist(10), cnt, x, idx(n)
  real :: a(n), b(n, n), t, w(4), s
  real, pointer :: p(:), q(:)
  real, target :: tg(n)
  logical :: flag
  type pt
    real :: x, y
  end type
  type(pt) :: v
  real, allocatable :: tmp(:)
  read *, a, idx, k
  allocate(tmp(n))
  !$omp parallel do
  do i = 1, n  ! error: race on `cnt`: the write at whole_program.f90:19 and the read at whole_program.f90:19 may meet: iteration 1 might write cnt, and iteration 2 read it. Add `reduction(+:cnt)`.
    if (a(i) > 0) then
      cnt = cnt + 1
    end if
  end do
  !$omp parallel do
  do i = 1, n  ! warning: possible race on `hist`: the write at whole_program.f90:24 and the read at whole_program.f90:24 may meet: iteration 1 might write hist(0), and iteration 2 read it. Add `reduction(+:hist)`, or if the iterations do keep apart, `!$factran assume independent(hist)`.
    hist(idx(i)) = hist(idx(i)) + 1
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `w`: the write at whole_program.f90:29 and the read at whole_program.f90:30 may meet: iteration 1 might write w(1), and iteration 2 read it. Add `private(w)`.
    if (a(i) > 0) then
      w = a(i)
      a(i) = sum(w)
    end if
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `v`: the write at whole_program.f90:35 and the read at whole_program.f90:36 meet: iteration 1 writes v%x, iteration 2 reads it. Add `private(v)`.
    v%x = a(i)
    a(i) = v%x
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `tmp`: the write at whole_program.f90:40 and the read at whole_program.f90:41 meet: iteration 1 writes the allocation of tmp, iteration 2 reads it. Add `private(tmp)`.
    tmp = b(:, i)
    b(:, i) = tmp * 2
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `flag`: the write at whole_program.f90:45 and itself may meet: iteration 1 might write flag, and iteration 2 write it. Add `reduction(.or.:flag)`.
    if (a(i) > 0) flag = .true.
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `x`: the write at whole_program.f90:50 and the read at whole_program.f90:49 meet: iteration 1 writes x, iteration 2 reads it. Set it in each iteration before it is read and make it private, or run the loop serially.
    a(i) = x
    x = i
  end do
  !$omp parallel do private(w)
  do i = 1, n  ! error: the private copy of `w` is read before it is set. Use `firstprivate(w)`.
    w(1) = a(i)
    a(i) = w(1) + w(2)
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `j`: the write at whole_program.f90:118 (through `whole_program::inner` called at whole_program.f90:59) and the read at whole_program.f90:119 (through `whole_program::inner` called at whole_program.f90:59) meet: iteration 1 writes j, iteration 2 reads it. A `private` clause does not reach a callee; make the variable `threadprivate`, or pass a private one as an argument.
    call inner(i)
  end do
  p => tg
  q => tg
  !$omp parallel do
  do i = 1, n - 1  ! warning: possible race on `p`: the write at whole_program.f90:65 and the read of `q` at whole_program.f90:65 may meet: iteration 1 might write p, and iteration 2 read it. Two names may lead to the same storage; pass or point to separate arrays.
    p(i) = q(i + 1)
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `s`: the write of `z` at whole_program.f90:124 (through `whole_program::acc` called at whole_program.f90:69) and the read of `z` at whole_program.f90:124 (through `whole_program::acc` called at whole_program.f90:69) meet: iteration 1 writes s, iteration 2 reads it. Add `reduction(+:s)`.
    call acc(s, a(i))
  end do
  !$omp parallel do private(s)
  do i = 1, n  ! error: the private copy of `s` is read before it is set. Use `reduction(+:s)` instead.
    call acc(s, a(i))
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `a`: the write at whole_program.f90:77 and the read at whole_program.f90:77 meet: iteration 1 writes a(1), iteration 2 reads it. Let each iteration keep to elements of its own, or run the loop serially.
    a(i) = a(i) + a(1)
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `a`: the write at whole_program.f90:81 and itself meet: iteration 2 writes a(2), iteration 3 writes it. Let each iteration keep to elements of its own, or run the loop serially.
    a(i/2+1) = i
  end do
  !$omp parallel do private(t)
  do i = 1, n  ! warning: the private copy of `t` may be read before it is set. It carries a value from one iteration to another; set it in each, or run the loop serially.
    if (a(i) > 0) t = a(i)
    b(i,1) = t
  end do
  !$omp parallel do reduction(+:s)
  do i = 1, n  ! error: `s` holds only one thread's part of the reduction where it is stored. Use an `inscan` reduction, or run the loop serially.
    s = s + a(i)
    b(i,1) = s
  end do
  !$omp parallel do
  do j = 1, n  ! error: race on `w`: the write at whole_program.f90:96 and the read at whole_program.f90:96 meet: iteration 1 writes w(1), iteration 2 reads it. Add `reduction(+:w)`.
    do i = 1, k
      w(i) = w(i) + b(i, j)
    end do
  end do
  !$omp parallel do
  do j = 1, n  ! error: race on `s`: the write at whole_program.f90:101 and the read at whole_program.f90:103 meet: iteration 1 writes s, iteration 2 reads it. Add `private(s)`.
    s = 0
    do i = 1, n
      s = s + b(i,j)
    end do
    a(j) = s
  end do
  !$omp parallel
  !$omp do
  do i = 1, n  ! error: race on `t`: the write at whole_program.f90:110 and the read at whole_program.f90:111 meet: iteration 1 writes t, iteration 2 reads it. Add `private(t)`.
    call random_number(t)
    a(i) = t
  end do
  !$omp end parallel
  print *, a, flag, cnt, hist
contains
  subroutine inner(m)
    integer m
    do j = 1, n
      b(j, m) = 0
    end do
  end
  subroutine acc(z, y)
    real z, y
    z = z + y
  end
end
