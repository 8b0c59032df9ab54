! Compilers let a procedure be passed without EXTERNAL, if the same unit calls it.
program main
  real :: later
  call apply(later, x)
  y = later(x)
  call earlier(x)
  call run(earlier, x)
end
subroutine apply(f, x)
  x = f(x)
end
subroutine run(s, x)
  call s(x)
end
real function later(x)
  later = x
end
subroutine earlier(x)
  x = 1
end
