! Only pointers and targets of one type may overlap when the caller is not known.
subroutine exported(p, t, n, plain, other)
  real, pointer :: p
  real, target :: t
  integer, target :: n
end
