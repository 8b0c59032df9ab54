submodule (solver:core) norms
contains
  module function norm(x) result(r)
    real :: x(:), r
    r = sum(x)
    last = r
  end function
end submodule
