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
