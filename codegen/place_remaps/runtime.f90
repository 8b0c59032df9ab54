
!     Added by `factran transform place-remaps --runnable`. It tracks
!     each array's mapping twice: as the original program would have
!     it, and as this one does. The text is both fixed and free form.
      module factran_remaps
        use, intrinsic :: iso_fortran_env, only: error_unit, int64
        implicit none
        integer, parameter :: original = 1, placed = 2, long = 256

!       One array, template or variable, in one call.
        type cell
          integer :: id = 0, hides = 0, weight = 0
          character(len=63) :: name = ' '
          character(len=long) :: mapping(2) = ' '
!         The cell that it is aligned with, if that can move.
          integer :: leader(2) = 0
!         What a dummy argument's actual had.
          character(len=long) :: owed = ' '
          logical :: is_dummy = .false., is_restored = .false.
!         A variable's value in the original program, if that differs.
          logical :: differs = .false.
          integer :: value = 0
!         A digest of the mappings under which its value was computed.
          integer(int64) :: origin(2) = 0
        end type cell

        type argument
          integer :: formal = 0, actual = 0
          logical :: is_settled = .false., is_new = .false.
          character(len=long) :: mapping = ' '
          integer(int64) :: time = 0
        end type argument

        type(cell), allocatable :: cells(:)
        type(argument), allocatable :: arguments(:)
        integer, allocatable :: current(:)
        integer :: top = 0, frame = 0, values(64), value_count = 0
        integer(int64) :: executed = 0, clock = 0, digest = 0

      contains

        subroutine report() bind(c, name='factran_report')
          write (error_unit, '(a,i0)') 'remaps executed: ', executed
          flush (error_unit)
        end subroutine report

        subroutine push(id, name, weight)
          integer, intent(in) :: id, weight
          character(len=*), intent(in) :: name
          type(cell), allocatable :: more(:)
          if (top == size(cells)) then
            allocate (more(2*top))
            more(:top) = cells
            call move_alloc(more, cells)
          end if
          top = top + 1
          cells(top) = cell(id, current(id), weight, name)
          current(id) = top
        end subroutine push

!       The text with each mark replaced by the next value, which is
!       then used up.
        function filled(text) result(full)
          character(len=*), intent(in) :: text
          character(len=long) :: full
          character(len=14) :: digits
          integer :: at
          full = text
          do while (value_count > 0)
            at = index(full, '@')
            if (at == 0) exit
            digits = decimal(values(1))
            full = full(:at-1)//trim(digits)//full(at+1:)
            values(:value_count-1) = values(2:value_count)
            value_count = value_count - 1
          end do
        end function filled

!       No internal WRITE: this may run during another I/O statement.
        recursive function decimal(n) result(digits)
          integer, intent(in) :: n
          character(len=14) :: digits
          digits = achar(iachar('0') + abs(mod(n, 10)))
          if (n/10 /= 0) digits = trim(decimal(abs(n/10)))//digits
          if (n < 0) digits = '(-'//trim(digits)//')'
        end function decimal

        function seen(at, world) result(text)
          integer, intent(in) :: at, world
          character(len=long) :: text
          integer :: leader
          text = cells(at)%mapping(world)
          leader = cells(at)%leader(world)
          if (leader == 0) return
          text = trim(text)//' of '//cells(leader)%mapping(world)
        end function seen

        subroutine assign(id, text, target, world)
          integer, intent(in) :: id, target, world
          character(len=*), intent(in) :: text
          character(len=long) :: full
          integer :: leader
          full = text
          leader = current(target)
          if (leader /= 0) then
            if (cells(leader)%leader(world) /= 0) then
              full = trim(full)//' of '//cells(leader)%mapping(world)
              leader = cells(leader)%leader(world)
            end if
          end if
          cells(current(id))%mapping(world) = full
          cells(current(id))%leader(world) = leader
        end subroutine assign

!       The latest argument for a dummy that no call has taken yet, or
!       else the latest of all.
        function argument_for(formal) result(best)
          integer, intent(in) :: formal
          type(argument) :: best
          integer :: n, at
          at = 0
          do n = 1, size(arguments)
            if (arguments(n)%formal /= formal) cycle
            if (best%is_new .and. .not. arguments(n)%is_new) cycle
            if (arguments(n)%is_new .eqv. best%is_new) then
              if (arguments(n)%time < best%time) cycle
            end if
            best = arguments(n)
            at = n
          end do
          if (at > 0) arguments(at)%is_new = .false.
          best%is_settled = best%is_settled .and. best%is_new
        end function argument_for
      end module factran_remaps

!     The program calls these, so that none of its files needs a USE.

      subroutine factran_start(ids, calls)
        use factran_remaps
        use, intrinsic :: iso_c_binding
        implicit none
        integer, intent(in) :: ids, calls
        interface
          function atexit(handler) bind(c)
            import
            type(c_funptr), value :: handler
            integer(c_int) :: atexit
          end function atexit
        end interface
        allocate (cells(16), arguments(calls), current(0:ids))
        current = 0
        if (atexit(c_funloc(report)) /= 0) error stop 'no atexit'
      end subroutine factran_start

!     Code without source may have made this call, so the arguments of
!     earlier calls tell nothing.
      subroutine factran_resume()
        use factran_remaps
        implicit none
        where (.not. arguments%is_new) arguments%formal = 0
      end subroutine factran_resume

      subroutine factran_enter()
        use factran_remaps
        implicit none
        call push(0, ' ', 0)
        current(0) = 0
        cells(top)%value = frame
        frame = top
      end subroutine factran_enter

!     HPF gives an actual argument its mapping back on return.
      subroutine factran_leave()
        use factran_remaps
        implicit none
        logical :: is_due
        do while (top > frame)
          is_due = cells(top)%is_dummy
          if (is_due) is_due = seen(top, placed) /= cells(top)%owed
          if (is_due .or. cells(top)%is_restored) then
            executed = executed + 1
          end if
          current(cells(top)%id) = cells(top)%hides
          top = top - 1
        end do
        frame = cells(top)%value
        top = top - 1
      end subroutine factran_leave

!     The weight is 1 for an array, and 0 for anything else.
      subroutine factran_declare(id, name, weight)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, weight
        character(len=*), intent(in) :: name
        call push(id, name, weight)
      end subroutine factran_declare

!     A value for the mapping in the next call.
      subroutine factran_value(n)
        use factran_remaps
        implicit none
        integer, intent(in) :: n
        value_count = min(value_count + 1, size(values))
        values(value_count) = n
      end subroutine factran_value

      subroutine factran_initial(id, text, target)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, target
        character(len=*), intent(in) :: text
        character(len=long) :: full
        full = filled(text)
        call assign(id, full, target, original)
        call assign(id, full, target, placed)
      end subroutine factran_initial

!     Where the original program has a distribution assignment.
      subroutine factran_expect(id, text, target)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, target
        character(len=*), intent(in) :: text
        call assign(id, filled(text), target, original)
      end subroutine factran_expect

!     Where this one has.
      subroutine factran_remap(id, text, target)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, target
        character(len=*), intent(in) :: text
        integer :: n
        call assign(id, filled(text), target, placed)
        executed = executed + cells(current(id))%weight
        do n = 1, top
          if (cells(n)%leader(placed) /= current(id)) cycle
          executed = executed + cells(n)%weight
        end do
      end subroutine factran_remap

      subroutine factran_use(id, place)
        use factran_remaps
        implicit none
        integer, intent(in) :: id
        character(len=*), intent(in) :: place
        character(len=long) :: found, due
        character(len=:), allocatable :: text
        found = seen(current(id), placed)
        due = seen(current(id), original)
        if (found == due) return
        text = place//': '//trim(cells(current(id))%name)
        text = text//' is mapped '//trim(found)//', but the original '
        write (error_unit, '(3a)') text, 'program gave it ', trim(due)
        error stop 3
      end subroutine factran_use

!     The actual argument is array `actual`, or else has this mapping.
!     With `settled` = 1 it must already have the dummy's.
      subroutine factran_pass(n, formal, actual, text, settled)
        use factran_remaps
        implicit none
        integer, intent(in) :: n, formal, actual, settled
        character(len=*), intent(in) :: text
        clock = clock + 1
        arguments(n) = argument(formal, actual, settled == 1, .true.)
        arguments(n)%mapping = filled(text)
        arguments(n)%time = clock
      end subroutine factran_pass

!     A dummy argument's mapping in the original program and in this
!     one: blank if it is inherited. A `prescribed` one is assigned
!     and restored even if the actual has it already.
      subroutine factran_dummy(id, name, was, now, prescribed)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, prescribed
        character(len=*), intent(in) :: name, was, now
        type(argument) :: given
        character(len=long) :: full
        integer :: at
        given = argument_for(id)
        at = current(given%actual)
        do while (at > frame)
          at = cells(at)%hides
        end do
        call push(id, name, 1)
        cells(top)%mapping = given%mapping
        if (at > 0) cells(top)%mapping(original) = seen(at, original)
        if (at > 0) cells(top)%mapping(placed) = seen(at, placed)
        cells(top)%owed = cells(top)%mapping(placed)
        cells(top)%is_dummy = .true.
        if (was /= ' ') cells(top)%mapping(original) = filled(was)
        full = filled(now)
        if (now /= ' ' .and. .not. given%is_settled) then
          cells(top)%mapping(placed) = full
          cells(top)%is_restored = prescribed == 1
          if (prescribed == 1 .or. full /= cells(top)%owed) then
            executed = executed + 1
          end if
        end if
      end subroutine factran_dummy

!     An assignment to a variable that a mapping reads has moved. From
!     `keep` until `forget` its cell holds the original program's value,
!     which `swap` puts into the variable, and takes out again.

      subroutine factran_keep(id, variable)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, variable
        if (cells(current(id))%differs) return
        cells(current(id))%value = variable
        cells(current(id))%differs = .true.
      end subroutine factran_keep

      subroutine factran_swap(id, variable)
        use factran_remaps
        implicit none
        integer, intent(in) :: id
        integer, intent(inout) :: variable
        integer :: held
        if (.not. cells(current(id))%differs) return
        held = cells(current(id))%value
        cells(current(id))%value = variable
        variable = held
      end subroutine factran_swap

      subroutine factran_forget(id)
        use factran_remaps
        implicit none
        integer, intent(in) :: id
        cells(current(id))%differs = .false.
      end subroutine factran_forget

!     An assignment that uses an array has moved. In one of the two
!     programs, `source` notes each thing that it reads, and `derive`
!     what it assigns. `compare` checks a use of that. With `valued` = 0
!     it depends on the source's mapping alone.

      subroutine factran_source(id, world, valued)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, world, valued
        character(len=long) :: text
        integer :: n
        text = seen(current(id), world)
        digest = digest + valued*cells(current(id))%origin(world) + 1
        do n = 1, max(len_trim(text), 1)
          digest = mod(131*digest + iachar(text(n:n)), 2_int64**47 - 1)
        end do
      end subroutine factran_source

      subroutine factran_derive(id, world)
        use factran_remaps
        implicit none
        integer, intent(in) :: id, world
        cells(current(id))%origin(world) = digest
        digest = 0
      end subroutine factran_derive

      subroutine factran_compare(id, place)
        use factran_remaps
        implicit none
        integer, intent(in) :: id
        character(len=*), intent(in) :: place
        integer :: at
        at = current(id)
        if (cells(at)%origin(placed) == cells(at)%origin(original)) then
          return
        end if
        write (error_unit, '(a)', advance='no') place//': '
        write (error_unit, '(a)', advance='no') trim(cells(at)%name)
        write (error_unit, '(a)', advance='no') ' was computed under '
        write (error_unit, '(a)') 'another mapping than in the original'
        error stop 3
      end subroutine factran_compare
