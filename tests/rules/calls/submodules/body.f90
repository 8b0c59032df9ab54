submodule (solver) core
  real :: last
contains
  module procedure advance
    x = x + dt * norm([x])
    steps = steps + 1
  end procedure
end submodule
