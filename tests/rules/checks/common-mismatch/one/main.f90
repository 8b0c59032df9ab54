program one
  real :: a(10), z(4)
  integer :: n
  common /sizes/ a
  common /types/ n, x
  common /cuts/ z
  common /votes/ k ! error: COMMON /votes/ has integer(4) `k` at byte 0, where `longer` has real(4) `v`
  common /private/ i, j
  common /huge/ w(900000000)
  common blank(100)
  call longer
  call swapped
  call recut
end

subroutine longer
  common /sizes/ a(12) ! error: COMMON /sizes/ has 48 bytes here, but 40 in `one`
  common /votes/ v
  common /huge/ w(900000001) ! error: COMMON /huge/ has another size here than in `one`
  common blank(5)
end

subroutine swapped
  common /types/ x, n ! error: COMMON /types/ has real(4) `x` at byte 0, where `one` has integer(4) `n`
  common /votes/ v
  common first, index ! error: COMMON // has integer(4) `index` at byte 4, where `one` has real(4) `blank`
end

subroutine recut
  complex :: c
  integer :: overlay(4)
  common /cuts/ p, q, c
  common /types/ count_, other
  integer :: count_
  equivalence (overlay, p)
end
