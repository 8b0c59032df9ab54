program second
  call setup
end
