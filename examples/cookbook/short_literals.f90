subroutine constants(x, y)
  double precision :: x
  double precision, parameter :: pi = 3.14159265358979
  x = 0.1
  x = x*(-0.3) + 0.5 + 2.0 + 0.1d0
  y = y*0.7
  if (x > 1e-8) x = 0
end
