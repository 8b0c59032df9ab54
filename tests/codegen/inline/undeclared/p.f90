! Each undeclared variable is first named in text that goes into a BLOCK.
program undeclared
  implicit character*2 (c)
  n = 3
  call total(last, code, n) ! +
  call own(n) ! +
  print *, last, code, kept
contains
  subroutine own(m)
    real w(m)
    w = 3
    kept = sum(w)
  end subroutine
end

subroutine total(k, text, n)
  character*2 text
  real w(n)
  w = 2
  k = sum(w) + 1
  text = 'ok'
end
