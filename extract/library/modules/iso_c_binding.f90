! Constants have the values of gfortran on x86-64.
module iso_c_binding
  implicit none

  integer(4), parameter :: c_signed_char = 1
  integer(4), parameter :: c_short = 2
  integer(4), parameter :: c_int = 4
  integer(4), parameter :: c_long = 8
  integer(4), parameter :: c_long_long = 8
  integer(4), parameter :: c_size_t = 8
  integer(4), parameter :: c_intmax_t = 8
  integer(4), parameter :: c_intptr_t = 8
  integer(4), parameter :: c_ptrdiff_t = 8
  integer(4), parameter :: c_int8_t = 1
  integer(4), parameter :: c_int16_t = 2
  integer(4), parameter :: c_int32_t = 4
  integer(4), parameter :: c_int64_t = 8
  integer(4), parameter :: c_int128_t = 16
  integer(4), parameter :: c_int_least8_t = 1
  integer(4), parameter :: c_int_least16_t = 2
  integer(4), parameter :: c_int_least32_t = 4
  integer(4), parameter :: c_int_least64_t = 8
  integer(4), parameter :: c_int_least128_t = 16
  integer(4), parameter :: c_int_fast8_t = 1
  integer(4), parameter :: c_int_fast16_t = 8
  integer(4), parameter :: c_int_fast32_t = 8
  integer(4), parameter :: c_int_fast64_t = 8
  integer(4), parameter :: c_int_fast128_t = 16

  integer(4), parameter :: c_float = 4
  integer(4), parameter :: c_double = 8
  integer(4), parameter :: c_long_double = 10
  integer(4), parameter :: c_float128 = 16
  integer(4), parameter :: c_float_complex = 4
  integer(4), parameter :: c_double_complex = 8
  integer(4), parameter :: c_long_double_complex = 10
  integer(4), parameter :: c_float128_complex = 16
  integer(4), parameter :: c_bool = 1
  integer(4), parameter :: c_char = 1

  character(len=1), parameter :: c_null_char = achar(0)
  character(len=1), parameter :: c_alert = achar(7)
  character(len=1), parameter :: c_backspace = achar(8)
  character(len=1), parameter :: c_horizontal_tab = achar(9)
  character(len=1), parameter :: c_new_line = achar(10)
  character(len=1), parameter :: c_vertical_tab = achar(11)
  character(len=1), parameter :: c_form_feed = achar(12)
  character(len=1), parameter :: c_carriage_return = achar(13)

  type :: c_ptr
    integer(8), private :: address
  end type c_ptr

  type :: c_funptr
    integer(8), private :: address
  end type c_funptr

  type(c_ptr), parameter :: c_null_ptr = c_ptr(0)
  type(c_funptr), parameter :: c_null_funptr = c_funptr(0)

  intrinsic :: c_associated, c_f_pointer, c_f_procpointer, c_funloc, c_loc, c_sizeof
end module iso_c_binding
