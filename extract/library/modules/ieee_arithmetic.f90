! Constants have the values of gfortran on x86-64.
module ieee_arithmetic
  use, intrinsic :: ieee_exceptions
  implicit none

  type :: ieee_class_type
    integer(4), private :: code
  end type ieee_class_type

  type :: ieee_round_type
    integer(4), private :: code
  end type ieee_round_type

  type(ieee_class_type), parameter :: ieee_other_value = ieee_class_type(0)
  type(ieee_class_type), parameter :: ieee_signaling_nan = ieee_class_type(1)
  type(ieee_class_type), parameter :: ieee_quiet_nan = ieee_class_type(2)
  type(ieee_class_type), parameter :: ieee_negative_inf = ieee_class_type(3)
  type(ieee_class_type), parameter :: ieee_negative_normal = ieee_class_type(4)
  type(ieee_class_type), parameter :: ieee_negative_denormal = ieee_class_type(5)
  type(ieee_class_type), parameter :: ieee_negative_subnormal = ieee_class_type(5)
  type(ieee_class_type), parameter :: ieee_negative_zero = ieee_class_type(6)
  type(ieee_class_type), parameter :: ieee_positive_zero = ieee_class_type(7)
  type(ieee_class_type), parameter :: ieee_positive_denormal = ieee_class_type(8)
  type(ieee_class_type), parameter :: ieee_positive_subnormal = ieee_class_type(8)
  type(ieee_class_type), parameter :: ieee_positive_normal = ieee_class_type(9)
  type(ieee_class_type), parameter :: ieee_positive_inf = ieee_class_type(10)

  type(ieee_round_type), parameter :: ieee_other = ieee_round_type(0)
  type(ieee_round_type), parameter :: ieee_down = ieee_round_type(1)
  type(ieee_round_type), parameter :: ieee_nearest = ieee_round_type(2)
  type(ieee_round_type), parameter :: ieee_to_zero = ieee_round_type(3)
  type(ieee_round_type), parameter :: ieee_up = ieee_round_type(4)
  type(ieee_round_type), parameter :: ieee_away = ieee_round_type(5)

  interface operator(==)
    elemental logical function ieee_class_type_eq(a, b)
      import :: ieee_class_type
      type(ieee_class_type), intent(in) :: a, b
    end function ieee_class_type_eq
    elemental logical function ieee_round_type_eq(a, b)
      import :: ieee_round_type
      type(ieee_round_type), intent(in) :: a, b
    end function ieee_round_type_eq
  end interface

  interface operator(/=)
    elemental logical function ieee_class_type_ne(a, b)
      import :: ieee_class_type
      type(ieee_class_type), intent(in) :: a, b
    end function ieee_class_type_ne
    elemental logical function ieee_round_type_ne(a, b)
      import :: ieee_round_type
      type(ieee_round_type), intent(in) :: a, b
    end function ieee_round_type_ne
  end interface

  private :: ieee_class_type_eq, ieee_class_type_ne, ieee_round_type_eq, ieee_round_type_ne

  intrinsic :: ieee_class, ieee_copy_sign, ieee_fma, ieee_int, ieee_is_finite, ieee_is_nan
  intrinsic :: ieee_is_negative, ieee_is_normal, ieee_logb, ieee_max_num, ieee_max_num_mag
  intrinsic :: ieee_min_num, ieee_min_num_mag, ieee_next_after, ieee_next_down, ieee_next_up
  intrinsic :: ieee_real, ieee_rem, ieee_rint, ieee_scalb, ieee_selected_real_kind, ieee_signbit
  intrinsic :: ieee_unordered, ieee_value
  intrinsic :: ieee_quiet_eq, ieee_quiet_ge, ieee_quiet_gt, ieee_quiet_le, ieee_quiet_lt
  intrinsic :: ieee_quiet_ne, ieee_signaling_eq, ieee_signaling_ge, ieee_signaling_gt
  intrinsic :: ieee_signaling_le, ieee_signaling_lt, ieee_signaling_ne
  intrinsic :: ieee_support_datatype, ieee_support_denormal, ieee_support_divide
  intrinsic :: ieee_support_inf, ieee_support_io, ieee_support_nan, ieee_support_rounding
  intrinsic :: ieee_support_sqrt, ieee_support_standard, ieee_support_subnormal
  intrinsic :: ieee_support_underflow_control
  intrinsic :: ieee_get_rounding_mode, ieee_get_underflow_mode, ieee_set_rounding_mode
  intrinsic :: ieee_set_underflow_mode
end module ieee_arithmetic
