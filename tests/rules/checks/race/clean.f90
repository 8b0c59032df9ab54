module workspace
  real :: scratch(8), total, level
  integer :: me
  !$omp threadprivate(scratch, me)
contains
  subroutine through_scratch(x)
    real :: x
    scratch = x
    x = sum(scratch)
  end
  subroutine add_atomically(x)
    real :: x
    !$omp atomic
    total = total + x
  end
  subroutine fill(w, x)
    real :: w(8), x
    integer :: k
    do k = 1, 8
      w(k) = x * k
    end do
  end
end

subroutine clauses_in_place(a, b, c, n, last, s)
  use workspace, only: fill, factor => level
  integer :: n, i, j, k
  real :: a(n), b(n), c(n, n), w(8), t, s, last, top
  common /pair/ p, q
  s = 0
  top = 0
  !$omp parallel do private(t, w, factor, /pair/) reduction(+:s) &
  !$omp& reduction(max: top) lastprivate(last)
  do i = 1, n
    t = a(i)
    p = t
    q = p
    factor = q
    call fill(w, factor)
    do j = 1, 8
      s = s - w(j)
    end do
    if (t > top) top = t
    last = t
  end do
  !$OMP PARALLEL DO DEFAULT(PRIVATE) SHARED(c, n) FIRSTPRIVATE(top) COLLAPSE(2)
  do j = 1, n
    do i = 1, n
      t = c(i, j)
      c(i, j) = t / top
    end do
  end do
  k = 0
  !$omp parallel do linear(k:1)
  do i = 1, n
    k = k + 1
    b(k) = a(i)
  end do
  !$omp parallel do private(t)
  do i = 1, n
    do j = 1, k
      t = c(j, i)
    end do
    b(i) = t
  end do
  !$omp parallel do if (k >= n)
  do i = 1, n
    a(i + k) = a(i)
  end do
end

subroutine guarded(a, bins, counts, list, n, s)
  use omp_lib
  use workspace
  integer :: n, i, bins(n), counts(10), list(n), used, slot, id
  integer(omp_lock_kind) :: lock
  real :: a(n), s, mine, partial(0:63)
  used = 0
  !$omp parallel do private(slot) ordered
  do i = 1, n
    call through_scratch(a(i))
    call add_atomically(a(i))
    !$omp critical (histogram)
    counts(bins(i)) = counts(bins(i)) + 1
    !$omp end critical (histogram)
    !$omp atomic capture
    used = used + 1
    slot = used
    !$omp end atomic
    list(slot) = i
    !$omp ordered
    s = s * 2 + a(i)
    !$omp end ordered
    call omp_set_lock(lock)
    level = level / 2 + a(i)
    call omp_unset_lock(lock)
  end do
  !$omp parallel private(mine, id)
  mine = 0
  id = 0
  !$ id = omp_get_thread_num()
  partial(id) = 0
  !$omp do
  do i = 1, n
    mine = mine + a(i)
    partial(id) = partial(id) + a(i)
    block
      real :: own
      own = a(i)
      a(i) = own * own
    end block
  end do
  !$omp critical
  s = s + mine
  !$omp end critical
  !$omp single
  used = 0
  !$omp end single
  call orphan_with_own_sum(a, n, mine)
  !$omp end parallel
end

subroutine orphan_with_own_sum(a, n, mine)
  integer :: n, i
  real :: a(n), mine, t
  !$omp do
  do i = 1, n
    t = a(i)
    mine = mine + t
    call without_source(t, n)
  end do
end

subroutine other_kinds(a, b, n)
  integer :: n, i
  real :: a(n), b(n), t, s
  !$omp simd
  do i = 1, n - 1
    a(i) = a(i + 1)
  end do
  !$omp simd safelen(4)
  do i = 5, n
    a(i) = a(i - 4)
  end do
  do concurrent (i = 1:n)
    t = a(i)
    b(i) = t * t
  end do
  s = 0
  !hpf$ independent, new(t), reduction(s)
  do i = 1, n
    t = a(i)
    s = s + t
  end do
  b(1) = s
end

subroutine stencil_that_needs_room(c, n)
  integer :: n, i, j
  real :: c(n, n), line(100)
  !$omp parallel do private(line)
  do j = 1, n
    do i = 2, n - 1
      line(i) = c(i, j)
    end do
    c(1, j) = line(3) + line(n - 2)
  end do
end

subroutine declared_and_set_for_openmp_alone(c, n)
  integer :: n, j, k
  real :: c(n, n), line(n)
  !$omp parallel private(k)
  !$ block
  !$ real, allocatable :: spare(:, :), line(:)
  !$ allocate (line(n))
  !$omp do
  do j = 1, n
    k = j
    line = c(:, k)
    c(:, k) = line * line(1)
  end do
  !$ end block
  !$omp end parallel
  !$ k = n
  c(1, 1) = k
end

subroutine copies_of_a_scope(a, n)
  integer :: n, i
  real :: a(n), t, u
  !$omp parallel
  !$omp scope private(t, u)
  u = 2
  !$omp do
  do i = 1, n
    t = a(i)
    a(i) = t * u
  end do
  !$omp end scope
  !$omp end parallel
end
