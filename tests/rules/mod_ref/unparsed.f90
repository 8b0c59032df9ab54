module state
  integer :: counter
end module
subroutine broken(a, b)
  x = 1
  this is not Fortran
end
subroutine sound(a, b)
  a = b
end
subroutine broken_heading(a,, b)
  a = 1
end
subroutine caller(x, y)
  call broken_heading(x, y)
end
