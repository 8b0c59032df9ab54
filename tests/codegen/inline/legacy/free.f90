subroutine modern(x, n)
  implicit none
  integer, parameter :: dp = kind(1.0d0)
  real(dp), intent(inout) :: x
  integer, intent(in) :: n
  real(dp) :: work(n), a_name_that_is_long_enough_to_need_a_continuation_line
  integer :: i
  outer: do i = 1, n
    work(i) = i * 0.25_dp  ! a trailing comment
    if (i > 5) exit outer
  end do outer
  a_name_that_is_long_enough_to_need_a_continuation_line = sum(work) + real(size(work), kind=dp)
  x = x + a_name_that_is_long_enough_to_need_a_continuation_line
  print *, "a string that is far longer than the sixty-six columns which fixed form has; isn't it?"
  call ratio(n, 2) ! +
  call show(work, 2, 2) ! +
end subroutine modern
