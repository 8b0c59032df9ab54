subroutine setup
end
