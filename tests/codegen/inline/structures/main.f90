module bags
  type bag
    integer, allocatable :: items(:)
  end type
  type shelf
    type(bag) :: top
  end type
  type table
    integer :: row(0:1)
  end type
  type(table), parameter :: fixed = table([5, 6])
contains
  function packed(k)
    type(bag) :: packed(0:1)
    packed(0)%items = [k, k + 1, k + 2]
    packed(1)%items = [2*k]
  end function

  subroutine watched(k)
    block
      volatile :: k
      k = k + 1
    end block
  end subroutine

  subroutine show(some)
    type(bag), intent(in) :: some(:)
    print *, some(1)%items
  end subroutine

  subroutine first_of(numbers)
    integer, intent(in) :: numbers(:)
    print *, numbers(1)
  end subroutine

  subroutine any_rank(x, k)
    real, optional :: x(..)
    if (present(x) .and. k > 0) print *, rank(x)
  end subroutine

  subroutine far_end(text, k)
    character(*), optional :: text
    if (present(text) .and. k > 0) print *, text(200:200)
  end subroutine

  subroutine sifted(words)
    character(*) :: words(:)
    print *, pack(words, [.false., .true.]), words(2:2)
  end subroutine

  subroutine sized_by(length) ! - dummy procedure
    interface
      pure integer function length()
      end function
    end interface
    real :: work(length())
    print *, size(work)
  end subroutine

  subroutine chosen(some)
    class(bag) :: some(:)
    select type (some)
    type is (bag)
      print *, some(2)%items
    end select
  end subroutine

  subroutine far_out(x, first)
    integer(8) :: first
    integer :: x(first:first + 1)
    print *, lbound(x, 1, 8), lbound(x, kind=8), x
  end subroutine

  subroutine remember(action)
    procedure() :: action
    procedure(), pointer :: kept
    kept => action
  end subroutine

  subroutine halves()
    implicit double precision(h)
    block
      dimension h(2)
      h = 0.5
      print *, h
    end block
  end subroutine
end module

module promised
  interface
    module function third(k)
      integer :: k
      double precision :: third
    end function
    module subroutine shifted(x)
      integer :: x(0:2)
    end subroutine
  end interface
end module

submodule(promised) kept
contains
  module procedure third
    third = k/3d0
  end procedure

  module procedure shifted
    use bags
    call first_of(x) ! - MODULE PROCEDURE
  end procedure
end submodule

program structures
  use bags
  use promised
  class(bag), allocatable :: mixed(:)
  common /counts/ tally
  type(bag), allocatable :: first(:), second(:)
  type(shelf) :: shelves(2)
  character(:), allocatable :: words(:)
  words = ['one', 'two']
  call sifted(words) ! - is given an array of deferred length
  shelves(1)%top%items = [1]
  shelves(2)%top%items = [2, 3, 4]
  call show(shelves([2, 1])%top) ! +
  call show([shelves(2)%top, shelves(1)%top]) ! +
  call first_of(fixed%row) ! +
  call any_rank(k=1) ! - is absent, and has an assumed rank
  call far_end(k=1) ! +
  first = packed(3) ! +
  second = packed(7) ! +
  call watched(first(1)%items(2)) ! - VOLATILE or ASYNCHRONOUS statement in a BLOCK
  print *, lbound(first), first(1)%items, first(2)%items, second(1)%items
  allocate (mixed(4), source=second(1))
  call chosen(mixed(2::2)) ! - is a polymorphic array
  print *, third(1) ! - MODULE PROCEDURE
  call shifted(second(1)%items) ! - MODULE PROCEDURE
  call far_out(second(1)%items, 5000000000_8) ! +
  call remember(chosen) ! - makes a pointer lead to a dummy procedure
  call halves ! - leaves the type of `h` to its IMPLICIT rules
  mixed = packed(5) ! - is assigned to something polymorphic
  associate (few => ['six', 'ten'])
    call sifted(few) ! - is given strings under an associate name
  end associate
  tally = 4
  call aimed ! - has no member like its `tally`
  call sized_by(three) ! - calls a dummy procedure in a declaration
contains
  pure integer function three()
    three = 3
  end function
end program

subroutine aimed
  real, target :: tally
  real, pointer :: p
  common /counts/ tally
  p => tally
  print *, p
end subroutine
