subroutine updates(s, x, y, k, l, z, d)
  real :: s, x, y
  integer :: k
  logical :: l
  complex :: z
  double precision :: d
  s = s + x*y - 2
  s = x + s
  s = s - x
  s = (x + (s - y))
  s = x - (y - s)
  s = -(x - s)
  s = s + d
  s = x * s * y
  z = z * x
  s = max(s, x, y)
  s = amin1(x, min(y, s))
  d = dmax1(a2=d, a1=1d0)
  k = min0(k, 3)
  l = l .and. x > y
  l = x > y .or. (l .or. k > 0)
  l = l .eqv. k > 0
  l = l .xor. k > 0
  k = iand(k, 5)
  k = or(1, k)
  k = ieor(ieor(k, 1), 2)
  s = s + x*s
end

subroutine no_updates(s, x, k, wide, l, word)
  real :: s, x
  integer :: k
  integer(8) :: wide
  logical :: l
  character(4) :: word
  s = s
  s = x - s
  s = -s + x
  s = s + s
  s = s + (x + s)
  s = 2*s + x
  s = (s + x) * 2
  s = s / x
  s = s ** 2
  s = max(s + 1, x)
  s = max(min(s, x), 0.0)
  s = max(-s, x)
  s = abs(s) + x
  k = k + 0.5
  k = k * x
  k = max(k, wide)
  k = iand(ior(k, 1), 2)
  s = s + (1.0, 2.0)
  l = .not. l .and. k > 0
  l = l .and. k > 0 .or. x > 0
  word = max(word, 'abcd')
end
