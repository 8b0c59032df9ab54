program first
  call work
  call setup
end
subroutine work
end
