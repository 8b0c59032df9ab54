      subroutine first(x)
      entry second(x)
      call one(x, x) ! error: too many arguments: `one` takes 1, and gets 2
      end
