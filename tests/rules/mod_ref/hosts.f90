subroutine outer(x, y, z)
  shared = 0
  call inner(y)
  call apply(callback)
contains
  subroutine inner(x)
    x = 1
    shared = 1
    own = 1
  end subroutine
  subroutine callback
    z = 1
  end subroutine
end
subroutine apply(p)
  call p()
end
program driver
  call outer(a, b, c)
end
