subroutine unproved(x)
  real, intent(inout) :: x
  if (x < 0) stop
end subroutine unproved
