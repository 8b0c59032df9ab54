module grid
  integer :: nx, ny, hidden
  private :: hidden
end module
module wrapper
  use grid, only: columns => nx, ny
  private :: ny
end module
subroutine renamed
  use wrapper, width => columns
  width = 1
  columns = 2
  ny = 3
end
subroutine private_name
  use grid
  hidden = 1
  ny = 1
end
subroutine in_block
  nx = 1
  block
    use grid, only: nx
    integer :: ny
    nx = 2
    ny = 2
  end block
  ny = 3
end
