! The iterations meet only for some strides, which the callers need not pass.
subroutine copy_planes(f, g, planes, rows, plane_size, row_size)
  integer :: planes, rows, plane_size, row_size
  real :: f(*), g(*)
  !$omp parallel do private(j)
  do i = 0, planes - 1  ! warning: possible race on `f`: the write at strides.f90:8 and itself may meet: iteration 0 might write f(1), and iteration 1 write it. If the iterations do keep apart, say so with `!$factran assume independent(f)`.
    do j = 0, rows - 1
      f(i*(plane_size + j*row_size) + 1) = 0
    end do
  end do
end
