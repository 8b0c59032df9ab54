! SUIF Figs. 1, 2, 3, 6 and 12.
subroutine triangles(big, row, m, n)
  real :: big(*), row(*)
  pairs = 0
  npair = (n * (n + 1)) / 2
  kbase = 0
  do l = 1, npair  != parallel induction(kbase) private(i, j, k)
    k = kbase
    do i = 1, m  != parallel induction(k) private(j)
      do j = 1, i  != parallel induction(k)
        k = k + 1
        big(k) = row(j)
      end do
    end do
    kbase = kbase + npair
  end do
end
subroutine small_matrix(u, nz)
  real :: u(5, 5, nz), tm(5, 5)
  do k = 2, nz - 1  != parallel private(m, tm)
    do m = 1, 5  != parallel
      tm(1:5, m) = u(:, m, k)
    end do
    do m = 1, 5  != parallel
      u(:, m, k) = 2 * tm(1:5, m)
    end do
  end do
end
subroutine initialized(vorticity, output)
  real :: vorticity(12, 38), output(12, 38), ze(961, 12)
  ze = 1
  do lat = 1, 38  != parallel firstprivate(ze) private(k)
    do k = 1, 12  != parallel
      ze(2, k) = vorticity(k, lat)
      call reads_column(ze(1, k), output(k, lat))
      ze(2, k) = 0
    end do
  end do
end
subroutine reads_column(ze, total)
  real :: ze(961)
  total = sum(ze(1:961))
end
subroutine patchwork(output, last)
  real :: output(30, 64, 38), w(96, 64)
  do lat = 1, 38  != parallel private(w)
    w(1:2, 1:last) = lat
    w(3:36, 1:last) = 1
    w(62:96, 1:last) = 2
    w(37:48, 1:last) = 3
    w(51:61, 1:last) = 4
    w(49:50, 1:last) = 5
    output(1:2, 1:last, lat) = w(1:2, 1:last) + w(33:34, 1:last) + w(65:66, 1:last)
    output(:, 1:last, lat) = w(3:32, 1:last) + w(35:64, 1:last) + w(67:96, 1:last)
  end do
end
subroutine reductions(a, x, y, force, rows, first, table, n, total)
  real :: a(*), x(n), y(n), force(n)
  integer :: rows(*), first(n + 1), table(*)
  do i = 1, n  != parallel reduction(+:total)
    total = total + a(i)
  end do
  do j = 1, n  != parallel private(k, xj) reduction(+:y)
    xj = x(j)
    do k = first(j), first(j + 1) - 1  != parallel reduction(+:y)
      y(rows(k)) = y(rows(k)) + a(k) * xj
    end do
  end do
  do i = 1, n  != parallel private(jbeg, jend) reduction(+:force)
    jbeg = first(i)
    jend = first(i + 1) - 1
    if (jbeg <= jend) call pairs_of(i, jbeg, jend, table, force, x)
  end do
end
subroutine pairs_of(i, jbeg, jend, table, force, x)
  integer :: table(*)
  real :: force(*), x(*)
  do jx = jbeg, jend  != parallel private(j, pull) reduction(+:force)
    j = table(jx)
    pull = x(i) - x(j)
    if (pull < 1) then
      force(i) = force(i) + pull
      force(j) = force(j) - pull
    end if
  end do
end
subroutine interleave(a, j, n)
  real :: a(*)
  k = j + 1
  do i = 1, n  != parallel induction(j, k)
    a(j) = a(k)
    j = j + 2
    k = k + 2
  end do
end
subroutine planes(u)
  real :: u(66, 64, 64)
  do kn = 1, 64  != parallel
    call transform(u(1, 1, kn), 33)
  end do
end
subroutine transform(x, inc)
  real :: x(*)
  do i = 1, 33  != parallel private(j)
    do j = 1, 64  != parallel
      x((i - 1) * 2 + (j - 1) * 2 * inc + 1) = x((i - 1) * 2 + (j - 1) * 2 * inc + 2)
      x((i - 1) * 2 + (j - 1) * 2 * inc + 2) = 0
    end do
  end do
end
program driver
  real :: big(700000), row(40)
  do num = 10, 40, 5  != serial output-dependence(big)
    norb = num
    call triangles(big, row, norb, num)
  end do
  print *, big
end
