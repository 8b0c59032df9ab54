subroutine scalars(a, b, n, m, kept, last, flag)
  real :: a(n), b(n), kept
  logical :: flag
  do i = 1, n  != serial true-dependence(t)
    if (a(i) > 0) t = a(i)
    b(i) = t
  end do
  do i = 1, n  != serial true-dependence(t)
    do j = 1, int(a(i))  != parallel lastprivate(t)
      t = j
    end do
    b(i) = t
  end do
  do i = 1, n  != serial true-dependence(w)
    do j = 1, m  != parallel lastprivate(w)
      w = j
    end do
    b(i) = w
  end do
  do i = 1, n  != parallel firstprivate(flag) lastprivate(flag)
    if (m > 0) flag = a(i) > 0
  end do
  do i = 1, n  != serial saved-state
    b(i) = rand()
  end do
  do i = 1, n  != parallel private(u)
    if (a(i) > 0) then
      u = 1
    else
      u = 2
    end if
    b(i) = u
  end do
  do i = 1, n  != parallel private(positive, v)
    positive = a(i)
    if (positive > 0) v = a(i)
    if (positive > 0) b(i) = v
  end do
  do i = 1, n  != serial output-dependence(kept)
    if (a(i) > 0) kept = a(i)
  end do
  do last = 1, n  != parallel lastprivate(last)
    b(last) = 0
  end do
  do i = 1, n  != serial true-dependence(previous)
    b(i) = previous
    previous = a(i)
  end do
  do i = 1, n  != serial output-dependence(b) true-dependence(k)
    if (a(i) > 0) k = k + 1
    b(k) = a(i)
  end do
  do i = 1, n  != parallel
    block
      real :: own
      own = a(i)
      b(i) = own
    end block
  end do
  do concurrent (i = 1:n)  != parallel
    b(i) = a(i)
  end do
end
subroutine mixed_updates(a, n, s, p, top, found)
  real :: a(n)
  logical :: found
  do i = 1, n  != parallel reduction(.or.:found, *:p, max:top)
    p = p * a(i)
    if (a(i) > top) top = a(i)
    found = found .or. a(i) < 0
  end do
  do i = 1, n  != serial true-dependence(s)
    s = s + a(i)
    s = s * 2
  end do
  do i = 1, n  != serial true-dependence(s)
    s = s + a(i)
    a(i) = s
  end do
end
