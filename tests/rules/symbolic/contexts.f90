subroutine pair(i, j)
  call sum_of(i + j)
end
subroutine sum_of(k)
end
subroutine many(n, twice)
  integer :: twice
end
program driver
  call pair(1, 2)
  call pair(2, 1)
  call many(1, 2); call many(2, 4); call many(3, 6); call many(4, 8); call many(5, 10)
  call many(6, 12); call many(7, 14); call many(8, 16); call many(9, 18)
end
