subroutine setup
end
subroutine work
end
