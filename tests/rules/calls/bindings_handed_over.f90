! A library without source can call the bindings of an object that it is given, and those that
! override its own.
module jobs
  use framework, only: task
  type, extends(task) :: mine
  contains
    procedure :: step
  end type
  type shape
  contains
    procedure :: draw
  end type
  type, extends(shape) :: circle
  contains
    procedure :: draw => draw_circle
  end type
  type kept
  contains
    procedure :: poke
  end type
  interface
    subroutine render(it)
      import shape
      class(shape) :: it
    end subroutine
  end interface
contains
  subroutine step(self, n)
    class(mine) :: self
  end subroutine
  subroutine draw(self, n)
    class(shape) :: self
  end subroutine
  subroutine draw_circle(self, n)
    class(circle) :: self
  end subroutine
  subroutine poke(self, n)
    class(kept) :: self
  end subroutine
end module

program main
  use jobs
  type(mine) :: job
  type(circle) :: round
  type(kept) :: own
  call job%step(3)
  call job%run_all()
  call round%draw(3)
  call render(round)
  call own%poke(3)
end program
