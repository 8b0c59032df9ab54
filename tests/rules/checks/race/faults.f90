module state
  real :: buffer(8), running
  integer :: row
contains
  subroutine through_buffer(x)
    real :: x
    buffer = x
    x = sum(buffer)
  end
  subroutine remember(x)
    real :: x
    real :: previous = 0
    previous = x
    x = previous * 2
  end
  real function row_weight()
    row_weight = row
  end
end

subroutine missing_clauses(a, b, n, s, last)
  integer :: n, i, j, k
  real :: a(n), b(n), w(8), t, s, last, top
  top = 0
  !$omp parallel do
  do i = 1, n  ! error: race on `t`: the write at faults.f90:27 and the read at faults.f90:28 meet: iteration 1 writes t, iteration 2 reads it. Add `private(t)`.
    t = a(i)
    b(i) = t * t
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `w`: the write at faults.f90:33 and the read at faults.f90:35 meet: iteration 1 writes w(1), iteration 2 reads it. Add `private(w)`.
    do j = 1, 8
      w(j) = a(i) * j
    end do
    b(i) = sum(w)
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `s`: the write at faults.f90:39 and the read at faults.f90:39 meet: iteration 1 writes s, iteration 2 reads it. Add `reduction(+:s)`.
    s = s + a(i)
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `top`: the write at faults.f90:43 and the read at faults.f90:43 may meet: iteration 1 might write top, and iteration 2 read it. Add `reduction(max:top)`.
    if (a(i) > top) top = a(i)
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `last`: the write at faults.f90:47 and itself meet: iteration 1 writes last, iteration 2 writes it. Add `lastprivate(last)`.
    last = a(i)
  end do
  k = 0
  !$omp parallel do
  do i = 1, n  ! error: race on `k`: the write at faults.f90:52 and the read at faults.f90:52 meet: iteration 1 writes k, iteration 2 reads it. Compute it from the DO variable, or add `linear(k)` with its step.
    k = k + 1
    b(k) = a(i)
  end do
  print *, last, top
end

subroutine wrong_clauses(a, b, n)
  integer :: n, i
  real :: a(n), b(n), t, s, factor
  factor = 2
  s = 1
  !$omp parallel do private(factor)
  do i = 1, n  ! error: the private copy of `factor` is read before it is set. Use `firstprivate(factor)`.
    b(i) = a(i) * factor
  end do
  !$omp parallel do reduction(+:s)
  do i = 1, n  ! error: `s` is reduced with `+`, but updated with `*`. Use `reduction(*:s)`.
    s = s * a(i)
  end do
  !$omp parallel private(s)
  !$omp do
  do i = 1, n  ! error: the private copy of `s` is read before it is set. Use `reduction(+:s)` instead.
    s = s + a(i)
  end do
  !$omp end parallel
  !$omp parallel do private(t)
  do i = 1, n  ! error: `t` is read after the loop, which sets only a private copy. Use `lastprivate(t)`, or a reduction if it accumulates.
    t = a(i)
    b(i) = t
  end do
  print *, t
  !$omp parallel do
  do i = 1, n  ! error: `i` is read after the loop, which sets only a private copy. Use `lastprivate(i)`, or a reduction if it accumulates.
    b(i) = 0
  end do
  print *, i
end

subroutine dependences(a, c, places, n, k, s)
  integer :: n, i, j, k, places(n)
  real :: a(n), c(n, n), s
  !$omp parallel do
  do i = 2, n  ! error: race on `a`: the write at faults.f90:95 and the read at faults.f90:95 meet: iteration 2 writes a(2), iteration 3 reads it. Let each iteration keep to elements of its own, or run the loop serially.
    a(i) = a(i - 1)
  end do
  !$omp parallel do collapse(2)
  do j = 1, n  ! error: race on `c`: the write at faults.f90:100 and the read at faults.f90:100 meet: iteration 2 writes c(2, 1), iteration 3 reads it. Let each iteration keep to elements of its own, or run the loop serially.
    do i = 2, n
      c(i, j) = c(i - 1, j)
    end do
  end do
  !$omp parallel do
  do i = 1, n  ! warning: possible race on `a`: the write at faults.f90:105 and itself may meet: iteration 1 might write a(0), and iteration 2 write it. If the iterations do keep apart, say so with `!$factran assume independent(a)`.
    a(places(i)) = i
  end do
  !$omp parallel do
  do i = 1, n  ! warning: possible race on `a`: the write at faults.f90:109 and the read at faults.f90:109 meet: iteration 1 writes a(2), iteration 2 reads it. The loop is safe if `(k <= 0 .or. n <= k) .and. (k + n <= 0 .or. k >= 0)`.
    a(i + k) = a(i)
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `s`: the write at faults.f90:114 and the read at faults.f90:117 meet: iteration 1 writes s, iteration 2 reads it. Put both accesses under `atomic`, or under the same `critical`.
    !$omp critical (one)
    s = s + 1
    !$omp end critical (one)
    !$omp critical (other)
    s = s + 1
    !$omp end critical (other)
  end do
end

subroutine through_calls(a, n)
  use state
  use omp_lib
  integer :: n, i, id
  real :: a(n), s
  !$omp parallel do private(buffer)
  do i = 1, n  ! error: race on `buffer`: the write at faults.f90:7 (through `state::through_buffer` called at faults.f90:129) and the read at faults.f90:8 (through `state::through_buffer` called at faults.f90:129) meet: iteration 1 writes buffer(1), iteration 2 reads it. A `private` clause does not reach a callee; make the variable `threadprivate`, or pass a private one as an argument.
    call through_buffer(a(i))
  end do
  !$omp parallel do
  do i = 1, n  ! error: race on `previous`: the write at faults.f90:13 (through `state::remember` called at faults.f90:133) and the read at faults.f90:14 (through `state::remember` called at faults.f90:133) meet: iteration 1 writes previous, iteration 2 reads it. It is saved between calls; drop its SAVE or initial value, make it `threadprivate`, or guard it with `critical`.
    call remember(a(i))
  end do
  !$omp parallel do
  do row = 1, n  ! error: `state::row_weight` reads the original `row`, since a private copy does not reach a callee. Pass it as an argument, or make it `threadprivate`.
    a(row) = row_weight()
  end do
  s = 0
  !$omp parallel
  id = omp_get_thread_num()  ! error: race on `id`: every thread of the region assigns it. Add `private(id)` or a reduction, or put the statement under `single` or `critical`.
  call orphan(a, n, s)
  !$omp end parallel
end

subroutine orphan(a, n, s)
  integer :: n, i
  real :: a(n), s
  !$omp do
  do i = 1, n  ! error: race on `s`: the write at faults.f90:151 and the read at faults.f90:151 meet: iteration 1 writes s, iteration 2 reads it. Add `reduction(+:s)`.
    s = s + a(i)
  end do
end

subroutine faulty_kinds(a, b, n, s)
  integer :: n, i
  real :: a(n), b(n), t, s
  !$omp simd
  do i = 2, n  ! error: race on `a`: the write at faults.f90:160 and the read at faults.f90:160 meet: iteration 2 writes a(2), iteration 3 reads it. Let each iteration keep to elements of its own, or run the loop serially.
    a(i) = a(i - 1)
  end do
  !$omp simd safelen(8)
  do i = 5, n  ! error: race on `a`: the write at faults.f90:164 and the read at faults.f90:164 meet: iteration 5 writes a(5), iteration 9 reads it. Let each iteration keep to elements of its own, or run the loop serially.
    a(i) = a(i - 4)
  end do
  do concurrent (i = 1:n - 1)  ! error: race on `a`: the read at faults.f90:167 and the write at faults.f90:167 meet: iteration 1 reads a(2), iteration 2 writes it. Let each iteration keep to elements of its own, or run the loop serially.
    a(i) = a(i + 1)
  end do
  do concurrent (i = 1:n)  ! error: race on `s`: the write at faults.f90:170 and the read at faults.f90:170 meet: iteration 1 writes s, iteration 2 reads it. Add `reduce(+:s)`.
    s = s + a(i)
  end do
  do concurrent (i = 1:n) shared(t)  ! error: race on `t`: the write at faults.f90:173 and the read at faults.f90:174 meet: iteration 1 writes t, iteration 2 reads it. Add `local(t)`.
    t = a(i)
    b(i) = t
  end do
  do concurrent (i = 1:n) local(s)  ! error: the private copy of `s` is read before it is set. Use `local_init(s)`.
    b(i) = s
  end do
  !hpf$ independent
  do i = 1, n  ! error: race on `t`: the write at faults.f90:181 and the read at faults.f90:182 meet: iteration 1 writes t, iteration 2 reads it. Add `new(t)`.
    t = a(i)
    b(i) = t
  end do
end

subroutine threads_without_vectors(a, n)
  integer :: n, i
  real :: a(n), t
  !$omp parallel do simd if(simd: .false.)
  do i = 1, n  ! error: race on `t`: the write at faults.f90:191 and the read at faults.f90:192 meet: iteration 1 writes t, iteration 2 reads it. Add `private(t)`.
    t = a(i)
    a(i) = t * t
  end do
end

subroutine switched_by_a_flag(a, n, is_safe)
  integer :: n, i
  real :: a(n), t
  logical :: is_safe
  !$omp parallel do if (is_safe)
  do i = 1, n  ! warning: possible race on `t`: the write at faults.f90:202 and the read at faults.f90:203 meet: iteration 1 writes t, iteration 2 reads it. Add `private(t)`.
    t = a(i)
    a(i) = t * t
  end do
  !$omp parallel do if (n > 100)
  do i = 1, n  ! error: race on `t`: the write at faults.f90:207 and the read at faults.f90:208 meet: iteration 1 writes t, iteration 2 reads it. Add `private(t)`.
    t = a(i)
    a(i) = t * t
  end do
end
