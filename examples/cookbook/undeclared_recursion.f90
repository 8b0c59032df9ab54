subroutine walk(n)
  call leaf
  if (n > 0) call descend(n)
end
recursive subroutine descend(n)
  call walk(n - 1)
end
subroutine leaf
end
subroutine top
  call walk(3)
end
