! Constants have the values of gfortran on x86-64.
module iso_fortran_env
  implicit none

  integer(4), parameter :: input_unit = 5
  integer(4), parameter :: output_unit = 6
  integer(4), parameter :: error_unit = 0
  integer(4), parameter :: iostat_end = -1
  integer(4), parameter :: iostat_eor = -2
  integer(4), parameter :: iostat_inquire_internal_unit = 5018

  integer(4), parameter :: character_storage_size = 8
  integer(4), parameter :: file_storage_size = 8
  integer(4), parameter :: numeric_storage_size = 32

  integer(4), parameter :: int8 = 1
  integer(4), parameter :: int16 = 2
  integer(4), parameter :: int32 = 4
  integer(4), parameter :: int64 = 8
  integer(4), parameter :: real32 = 4
  integer(4), parameter :: real64 = 8
  integer(4), parameter :: real128 = 16
  integer(4), parameter :: atomic_int_kind = 4
  integer(4), parameter :: atomic_logical_kind = 4
  integer(4), parameter :: character_kinds(2) = [1, 4]
  integer(4), parameter :: integer_kinds(5) = [1, 2, 4, 8, 16]
  integer(4), parameter :: logical_kinds(5) = [1, 2, 4, 8, 16]
  integer(4), parameter :: real_kinds(4) = [4, 8, 10, 16]

  integer(4), parameter :: stat_unlocked = 0
  integer(4), parameter :: stat_locked = 1
  integer(4), parameter :: stat_locked_other_image = 2
  integer(4), parameter :: stat_stopped_image = 6000
  integer(4), parameter :: stat_failed_image = 6001

  type :: event_type
    integer(8), private :: handle
  end type event_type

  type :: lock_type
    integer(8), private :: handle
  end type lock_type

  type :: team_type
    integer(8), private :: handle
  end type team_type

  intrinsic :: compiler_options, compiler_version
end module iso_fortran_env
