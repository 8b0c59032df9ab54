! Constants have the values of gfortran on x86-64.
module openacc
  implicit none

  integer(4), parameter :: openacc_version = 201711

  integer(4), parameter :: acc_device_kind = 4
  integer(4), parameter :: acc_device_none = 0
  integer(4), parameter :: acc_device_default = 1
  integer(4), parameter :: acc_device_host = 2
  integer(4), parameter :: acc_device_not_host = 4
  integer(4), parameter :: acc_device_nvidia = 5
  integer(4), parameter :: acc_device_radeon = 8
  integer(4), parameter :: acc_handle_kind = 4
  integer(4), parameter :: acc_async_noval = -1
  integer(4), parameter :: acc_async_sync = -2
  integer(4), parameter :: acc_device_property = 4
  integer(4), parameter :: acc_device_property_kind = 4
  integer(4), parameter :: acc_property_memory = 1
  integer(4), parameter :: acc_property_free_memory = 2
  integer(4), parameter :: acc_property_name = 65537
  integer(4), parameter :: acc_property_vendor = 65538
  integer(4), parameter :: acc_property_driver = 65539

  integer(4), external :: acc_get_device_num, acc_get_device_type
  integer(4), external :: acc_get_num_devices
  integer(8), external :: acc_get_property
  logical(4), external :: acc_async_test, acc_async_test_all
  logical(4), external :: acc_is_present, acc_on_device

  external :: acc_init, acc_shutdown, acc_set_device_num
  external :: acc_set_device_type, acc_get_property_string, acc_wait
  external :: acc_wait_all, acc_wait_async, acc_wait_all_async
  external :: acc_async_wait, acc_async_wait_all, acc_copyin
  external :: acc_pcopyin, acc_present_or_copyin, acc_copyin_async
  external :: acc_create, acc_pcreate, acc_present_or_create
  external :: acc_create_async, acc_copyout, acc_copyout_finalize
  external :: acc_copyout_async, acc_delete, acc_delete_finalize
  external :: acc_delete_async, acc_update_device
  external :: acc_update_device_async, acc_update_self
  external :: acc_update_self_async
end module openacc
