! An intrinsic supplies the arguments of the function that it is handed.
module collectives
contains
  pure integer function larger(a, b)
    integer, intent(in) :: a, b
    larger = max(a, b)
  end function
  subroutine agree_on(n)
    call co_reduce(n, larger)
  end subroutine
end module

! Without EXTERNAL, a name is a procedure once some statement calls it.
subroutine hands_on_first(y)
  double precision :: halved
  call invokes(greets)
  call applies(halved, y)
  call invokes(y) ! error: argument 1 is data, but `action` of `invokes` is a procedure
  call greets()
  y = halved(y)
end
subroutine invokes(action)
  call action()
end
subroutine applies(f, y)
  double precision :: f
  y = f(y)
end
subroutine greets()
end
double precision function halved(x)
  halved = x / 2
end
