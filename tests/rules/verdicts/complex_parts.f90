subroutine complex_parts(z, zs, n, p)
  complex :: z, zs(n)
  do i = 1, n  != parallel reduction(+:z)
    z%re = z%re + i
  end do
  do i = 1, n  != parallel reduction(*:z)
    z = z*zs(i)
  end do
  do i = 1, n  != parallel reduction(*:p)
    p = p*zs(i)%im
  end do
  do i = 1, n  != serial true-dependence(z)
    z%re = z%re*i
  end do
  do i = 1, n  != serial true-dependence(z)
    z%im = max(z%im, real(i))
  end do
  do i = 1, n  != serial true-dependence(z)
    associate (x => z%re)
      x = x*i
    end associate
  end do
  do i = 1, n  != serial true-dependence(z)
    call times(z%im, i)
  end do
  do i = 1, n  != serial true-dependence(z)
    call stretch(z, i)
  end do
end

subroutine times(x, k)
  x = x*k
end

subroutine stretch(z, k)
  complex :: z
  call times(z%re, k)
end
