! Texts compare as in Fortran: cut to the dummy's length, and without trailing blanks.
subroutine spelled_out_options
  call by_letter('No vectors', 0)
  call by_letter('Vectors', 0) ! error: a constant is passed as `k` to `by_letter`, which modifies it
  call by_word('N  ', 0)
  call by_word('No', 0) ! error: a constant is passed as `k` to `by_word`, which modifies it
  call by_case('Values', 0) ! error: a constant is passed as `k` to `by_case`, which modifies it
  call by_case('Vectors', 0)
  call by_letter('Né', 0)
end
subroutine by_letter(job, k)
  character job
  if (job == 'N') return
  k = 1
end
subroutine by_word(job, k)
  character(*) job
  if (job == 'N ') return
  k = 1
end
subroutine by_case(job, k)
  character(2) job
  select case (job)
  case ('Va')
    k = 1
  end select
end
subroutine numbered_options(n, free)
  call by_number(1, 0, free)
  call by_number(2, 0, free)
  call by_number(5, 0, free) ! error: a constant is passed as `k` to `by_number`, which modifies it
  call by_number(-4, 0, free)
  call by_number(9, 0, free) ! error: a constant is passed as `k` to `by_number`, which modifies it
  call by_number(n, 0, free) ! error: a constant is passed as `k` to `by_number`, which modifies it
  call by_number(1, n, 0.0) ! error: a constant is passed as `x` to `by_number`, which modifies it
end
subroutine by_number(mode, k, x)
  select case (mode)
  case (1, :-1)
    print *, mode
  case (2)
  case (4:6)
    k = 1
  case default
    k = 2
  end select
  x = 1
end
