subroutine talks
  print *, 1
end
subroutine formats(text)
  character(*) :: text
  write (text, *) 1
end
subroutine halts
  error stop 'no'
end
subroutine polls
  logical, volatile :: ready
  if (ready) sync all
end
recursive subroutine all_of_it(n)
  call talks
  if (n > 0) call all_of_it(n - 1)
  call halts
end
