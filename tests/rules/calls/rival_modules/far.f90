subroutine far(x)
  use comm
  call share(x)
end
