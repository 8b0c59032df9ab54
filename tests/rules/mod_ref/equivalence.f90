module overlay
  real :: whole(4), head(2), tail(2)
  equivalence (whole(1), head(1)), (whole(3), tail(1))
contains
  subroutine set_head
    head = 0
  end subroutine
end module
subroutine letters
  character :: word*4, first*1, last*1
  equivalence (word(1:1), first), (word(4:4), last)
  last = 'x'
end
