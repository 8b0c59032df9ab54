module shapes
  type cell
    real :: mass, speed, history(4)
  end type
  real :: total, table(10), spare
contains
  subroutine add(x, y)
    x = x + y
  end
  subroutine look(x, y)
    print *, x, y
  end
  subroutine outer(p, q)
    call add(p, q)
  end
  subroutine copy(to, from)
    real :: to(:), from(:)
    to = from
  end
  subroutine copy_n(n, to, from)
    real :: to(n), from(n)
    if (n <= 0) return
    do i = 1, n
      to(i) = from(i)
    end do
  end
  subroutine scale(n, v, factor)
    real :: v(n)
    v = v * factor
  end
  subroutine measure(to, from)
    real :: to(:), from(:)
    to = size(from)
  end
  subroutine by_value(x, y)
    real, value :: y
    x = x + y
  end
  subroutine targets(x, y)
    real, target :: x, y
    x = x + y
  end
  subroutine pointers(x, y)
    real, pointer :: x, y
    x = x + y
  end
  subroutine weigh(c, m)
    type(cell) :: c
    real :: m
    c%mass = c%mass + m
  end
  subroutine text(to, from)
    character(*) :: to, from
    to = from
  end
  subroutine perhaps(wanted, x, y)
    logical :: wanted
    if (wanted) x = x + y
  end
  subroutine tally(x)
    x = x + 1
    call report()
  end
  subroutine report()
    print *, total
  end
  subroutine wipe(x)
    table = 0
    print *, x
  end
  subroutine poke(k, x)
    table(k) = x
  end
  subroutine scale_any(n, v, factor)
    real :: v(*)
    do i = 1, n
      v(i) = v(i) * factor
    end do
  end
  subroutine strided(n, to, from, step)
    real :: to(*), from(*)
    integer :: step
    if (step == 1) then
      do i = 1, n
        to(i) = from(i)
      end do
    end if
  end
  subroutine sweep(x)
    do i = 1, 10
      table(i) = x
    end do
  end
  subroutine block_of(lda, a, b)
    real :: a(lda, *), b(lda, *)
    a(1, 1) = b(1, 1)
  end
end module

subroutine cases(i, j, n, w, grid, lda)
  use shapes
  real :: w(n), grid(lda, n), a(10), b(10), u, v, s(4), r
  real, target :: t
  real, pointer :: p
  character(8) :: word
  type(cell) :: c, cells(3)
  equivalence (u, v), (s(3), r)

  call add(x, x) ! error: the arguments for `x` and `y` of `add` overlap, and `x` is modified
  call outer(x, x) ! error: the arguments for `p` and `q` of `outer` overlap, and `p` is modified
  call add(x, y)
  call add(x, (x))
  call look(x, x)
  call by_value(x, x)
  call targets(t, t)
  call measure(a, a)
  call perhaps(.false., x, x)
  call perhaps(.true., x, x) ! error: the arguments for `x` and `y` of `perhaps` overlap, and `x` is modified

  call add(w(i+1), W( 1 + I )) ! error: the arguments for `x` and `y` of `add` overlap, and `x` is modified
  call add(w(2*i), w(2*i)) ! error: the arguments for `x` and `y` of `add` overlap, and `x` is modified
  call add(w(i), w(j))
  call add(w(i), w(i+1))
  call add(w(next(i)), w(next(i)))
  call add(grid(i, j), grid(j, i))

  call copy(a(1:6), a(5:10)) ! error: the arguments for `to` and `from` of `copy` overlap, and `to` is modified
  call copy(w(2:n), w(1:n-1)) ! error: the arguments for `to` and `from` of `copy` overlap, and `to` is modified
  call copy(grid(:, j), grid(i, :)) ! error: the arguments for `to` and `from` of `copy` overlap, and `to` is modified
  call copy(a, a(10:1:-1)) ! error: the arguments for `to` and `from` of `copy` overlap, and `to` is modified
  call copy(a(1:5), a(6:10))
  call copy(a(1:9:2), a(2:10:2))
  call copy(w(1:i), w(i+1:n))
  call copy(grid(:, 1), grid(:, 2))
  call copy(grid(:, i), grid(:, j))

  call copy_n(10, a, a) ! error: the arguments for `to` and `from` of `copy_n` overlap, and `to` is modified
  call copy_n(6, a, a(5)) ! error: the arguments for `to` and `from` of `copy_n` overlap, and `to` is modified
  call scale(n, w, w(i)) ! error: the arguments for `v` and `factor` of `scale` overlap, and `v` is modified
  call scale(10, a, a(3)) ! error: the arguments for `v` and `factor` of `scale` overlap, and `v` is modified
  call scale_any(10, a, a(3)) ! error: the arguments for `v` and `factor` of `scale_any` overlap, and `v` is modified
  call scale(n, c%history, c%history(1)) ! error: the arguments for `v` and `factor` of `scale` overlap, and `v` is modified
  call scale(2, a, a(3))
  call strided(n, grid(1, 1), grid(2, 1), lda)
  call scale_any(2, a, a(3))
  call scale_any(i, w, w(j))
  call copy_n(5, a, a(6))
  call copy_n(0, a, a)
  call copy_n(i, w, w(i+1))
  call block_of(lda, grid, grid(i, 1))
  call daxpy(10, 1.0, a, 1, a, 1) ! error: the arguments for `dx` and `dy` of `daxpy` overlap, and `dy` is modified
  call daxpy(10, 1.0, a, 1, b, 1)
  call unknown(a, a)

  call weigh(c, c%mass) ! error: the arguments for `c` and `m` of `weigh` overlap, and `c` is modified
  call weigh(c, c%speed)
  call weigh(cells(1), cells(2)%mass)
  call add(c%mass, c%speed)
  call add(c%history(1), c%history(2))
  call text(word(1:4), word(4:7)) ! error: the arguments for `to` and `from` of `text` overlap, and `to` is modified
  call text(word(1:4), word(5:8))

  call add(u, v) ! error: the arguments for `x` and `y` of `add` overlap, and `x` is modified
  call add(s(3), r) ! error: the arguments for `x` and `y` of `add` overlap, and `x` is modified
  call add(s(2), r)
  p => t
  call add(p, t) ! error: the arguments for `x` and `y` of `add` overlap, and `x` is modified
  associate (other => x)
    call add(x, other) ! error: the arguments for `x` and `y` of `add` overlap, and `x` is modified
  end associate

  call tally(total) ! error: `total` is passed as `x` to `tally`, which also reaches it directly, and `x` is modified
  call tally(spare)
  call look(total, total)
  call wipe(table(i)) ! error: `table` is passed as `x` to `wipe`, which also reaches it directly, and `table` is modified
  call sweep(table(2)) ! error: `table` is passed as `x` to `sweep`, which also reaches it directly, and `table` is modified
  call poke(1, table(2))
  call inner(y) ! error: `y` is passed as `z` to `inner`, which also reaches it directly, and `z` is modified
  call inner(x)
contains
  subroutine inner(z)
    z = y
  end
end

subroutine with_common()
  common /state/ first, second
  call advance(first)
  call advance(second) ! error: `second` is passed as `x` to `advance`, which also reaches it directly, and `/state/second` is modified
end

subroutine advance(x)
  common /state/ unused, clock
  clock = clock + x
end
