! No declaration names `word`, yet it has four characters.
program implicit_lengths
  implicit character*4 (w)
  word = 'abcd'
  k = 1
  if (word == 'abcd') k = 2
  call show(word, k)
end

subroutine show(word, k)
  implicit character*4 (w)
  print *, word, k
end
