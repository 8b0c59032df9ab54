program callers
  use kit
  type point
    sequence
    real :: x, y
  end type
  type(point) :: p
  type(child) :: c
  real :: x, v(4), m(2, 2)
  double precision :: d, norm
  integer(8) :: long
  character(4) :: word
  external one, two

  call two(1, x)
  call two(1) ! error: too few arguments: `two` gets nothing for `x`
  call two(x, 1, x) ! error: too many arguments: `two` takes 2, and gets 3
  call two(x, x) ! error: argument 1 is real(4), but `n` of `two` is integer(4)
  call two(long, x) ! error: argument 1 is integer(8), but `n` of `two` is integer(4)
  call two(1, d) ! error: argument 2 is real(8), but `x` of `two` is real(4)
  call two(1, word) ! error: argument 2 is character, but `x` of `two` is real(4)
  call two(1, p) ! error: argument 2 is type(point), but `x` of `two` is real(4)
  call two(1, v) ! error: argument 2 is an array of rank 1, but `x` of `two` is a scalar
  call two(1, one) ! error: argument 2 is a procedure, but `x` of `two` is data
  call two(4habcd, x)

  call vector(1, x) ! error: argument 2 is a scalar, but `v` of `vector` is an array of rank 1
  call vector(2, v(3))
  call vector(4, m)
  call letters(word)
  call shaped(v) ! error: argument 1 is an array of rank 1, but `m` of `shaped` is an array of rank 2
  call shaped(m)
  call each(m)
  call anything(m)

  d = norm(x)
  call optional_ones(x)
  call optional_ones(x, c=x)
  call optional_ones(b=x) ! error: too few arguments: `optional_ones` gets nothing for `a`
  call jumps(1, *10)
  call apply(one, x)
  call hand_on(one, x)
  call apply(x, x) ! error: argument 1 is data, but `f` of `apply` is a procedure
  call either(one)
  call either(two)
  call pair(p)
  call any_base(c)
  call no_source(1, x)
  call no_source(x)
10 continue
end

subroutine results(x)
  real :: norm
  x = norm(x) ! error: `norm` is taken to return real(4), but returns real(8)
  x = one(x) ! error: `one` is a subroutine, but is called as a function
end

subroutine as_subroutine(x)
  call norm(x) ! error: `norm` is a function, but is called as a subroutine
end

subroutine unknown_types()
  use missing
  call two(n_from_missing, x_from_missing)
  call vector(1, x_from_missing)
end
