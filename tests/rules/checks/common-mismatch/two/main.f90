program two
  double precision :: d(3)
  common /private/ d
  common /data/ e(2)
  call user
  call other_user
end

subroutine user
  include 'wrong.inc'
end

subroutine other_user
  include 'wrong.inc'
end

block data
  common /data/ e(2)
  data e /1.0, 2.0/
end
