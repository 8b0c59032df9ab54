! Counts the probes of one source file. This text goes at the top of
! that file, with a number for each NNN, so that no build needs another
! object. It reads the same in fixed and free form. probes.py explains
! each value of `act`.
      module factran_NNN_counting
      use, intrinsic :: iso_c_binding
      implicit none
      private
      integer(c_int64_t), parameter :: half = 2_c_int64_t**31
! A slot has two keys and a count. It lies in a mapped file, which needs
! no closing and so survives any way to end the program.
      integer(c_int64_t), pointer, volatile, save :: slots(:, :)
      integer(c_int64_t), volatile, save :: slot_count = 0
      integer(c_int64_t), volatile, save :: slots_used = 0
! For each call in progress: its entry, its last two probes, and the
! jump that it may be making.
      integer(c_int64_t), allocatable, volatile, save :: frames(:, :)
      integer(c_int), volatile, save :: depth = 0
      public :: factran_count
      interface
        integer(c_int) function create(path) bind(c, name='mkstemp')
          import :: c_int, c_char
          character(kind=c_char) :: path(*)
        end function
        integer(c_int) function grow(f, s) bind(c, name='ftruncate')
          import :: c_int, c_long
          integer(c_int), value :: f
          integer(c_long), value :: s
        end function
        type(c_ptr) function map(a, s, p, k, f, o) bind(c, name='mmap')
          import :: c_int, c_long, c_ptr
          type(c_ptr), value :: a
          integer(c_long), value :: s, o
          integer(c_int), value :: p, k, f
        end function
! Not close, which old programs have a subroutine named after.
        integer(c_int) function shut(f) bind(c, name='fclose')
          import :: c_int, c_ptr
          type(c_ptr), value :: f
        end function
        type(c_ptr) function stream(f, m) bind(c, name='fdopen')
          import :: c_int, c_char, c_ptr
          integer(c_int), value :: f
          character(kind=c_char) :: m(*)
        end function
      end interface
      contains
      subroutine factran_count(act, id) bind(c, name='factran_NNN_p')
        integer(c_int), value, intent(in) :: act, id
        integer(c_int64_t) :: probe
        probe = id
        if (act == 1) call push(probe)
        if (depth == 0) return
        select case (act)
        case (1:3)
          call add(probe)
          frames(2, depth) = frames(3, depth)
          frames(3, depth) = probe
          if (act == 3) depth = depth - 1_c_int
        case (4)
          call add(probe)
        case (5)
          frames(4, depth) = probe
        case (6)
          if (frames(4, depth) == 0) return
          probe = probe + frames(4, depth)
          call add(probe)
          frames(2, depth) = frames(3, depth)
          frames(3, depth) = probe
          frames(4, depth) = 0
        end select
      end subroutine
      subroutine push(start)
        integer(c_int64_t), intent(in) :: start
        integer(c_int64_t), allocatable :: older(:, :)
        if (.not. allocated(frames)) allocate(frames(4, 64))
        if (depth == size(frames, 2)) then
          allocate(older(4, depth))
          older(:, :) = frames
          deallocate(frames)
          allocate(frames(4, 2*depth))
          frames(:, :depth) = older
        end if
        depth = depth + 1_c_int
        frames(:, depth) = 0
        frames(1, depth) = start
      end subroutine
      subroutine add(probe)
        integer(c_int64_t), intent(in) :: probe
        integer(c_int64_t) :: older, newer, place
        if (2*slots_used >= slot_count) call start_table()
        older = frames(1, depth)*half + frames(2, depth)
        newer = frames(3, depth)*half + probe
        place = frames(2, depth)*7919 + frames(3, depth)*131 + probe
        do
          place = iand(place, slot_count - 1) + 1
          if (slots(2, place) == 0) then
            slots(1, place) = older
            slots(2, place) = newer
            slots_used = slots_used + 1
          end if
          if (slots(1, place) /= older) cycle
          if (slots(2, place) == newer) exit
        end do
        slots(3, place) = slots(3, place) + 1
      end subroutine
! A full table stays as it is. The reader adds them all up.
      subroutine start_table()
        character(len=4096, kind=c_char) :: path
        integer(c_int), parameter :: shared = 1, writable = 3
        integer(c_int) :: file
        integer(c_long) :: bytes
        integer(c_int64_t), pointer :: table(:, :)
        type(c_ptr) :: area
        slot_count = max(4*slot_count, 256_c_int64_t)
        slots_used = 0
        call get_environment_variable('FACTRAN_COUNTS', path)
        if (path == ' ') then
          allocate(slots(3, slot_count))
          slots = 0
          return
        end if
        path = trim(path) // '/NNN.XXXXXX' // c_null_char
        bytes = int(24*slot_count, c_long)
        file = create(path)
        if (file < 0) call give_up()
        if (grow(file, bytes) /= 0) call give_up()
        area = map(c_null_ptr, bytes, writable, shared, file, 0_c_long)
        if (transfer(area, bytes) == -1) call give_up()
        if (shut(stream(file, 'r' // c_null_char)) /= 0) call give_up()
        call c_f_pointer(area, table, [3_c_int64_t, slot_count])
        slots => table
      end subroutine
      subroutine give_up()
        error stop 'factran profile: cannot write the counts'
      end subroutine
      end module
! Through this interface the counting passes for pure, so that pure
! procedures and DO CONCURRENT can have probes too.
      module factran_NNN
      use, intrinsic :: iso_c_binding, only: c_int
      implicit none
      private
      public :: factran_probe, factran_impure
      interface
        pure subroutine counted(act, id) bind(c, name='factran_NNN_p')
          import :: c_int
          integer(c_int), value, intent(in) :: act, id
        end subroutine
      end interface
      contains
      pure subroutine factran_probe(act, id)
        integer, intent(in) :: act, id
        call counted(int(act, c_int), int(id, c_int))
      end subroutine
! A compiler that finds a function to be pure may drop calls of it.
      subroutine factran_impure(act, id)
        integer, intent(in) :: act, id
        integer, volatile, save :: latest
        latest = id
        call factran_probe(act, latest)
      end subroutine
      end module
