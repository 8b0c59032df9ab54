! Constants have the values of gfortran on x86-64.
module omp_lib
  use, intrinsic :: iso_c_binding, only: c_ptr
  use omp_lib_kinds
  implicit none

  private :: c_ptr

  integer(4), parameter :: openmp_version = 201511

  integer(4), external :: omp_get_thread_num, omp_get_num_threads
  integer(4), external :: omp_get_max_threads, omp_get_num_procs
  integer(4), external :: omp_get_thread_limit, omp_get_level
  integer(4), external :: omp_get_active_level
  integer(4), external :: omp_get_max_active_levels
  integer(4), external :: omp_get_supported_active_levels
  integer(4), external :: omp_get_ancestor_thread_num
  integer(4), external :: omp_get_team_size
  integer(4), external :: omp_get_max_task_priority
  integer(4), external :: omp_get_proc_bind, omp_get_num_teams
  integer(4), external :: omp_get_team_num, omp_get_max_teams
  integer(4), external :: omp_get_teams_thread_limit
  integer(4), external :: omp_get_default_device, omp_get_device_num
  integer(4), external :: omp_get_initial_device
  integer(4), external :: omp_get_num_devices, omp_get_num_places
  integer(4), external :: omp_get_place_num, omp_get_place_num_procs
  integer(4), external :: omp_get_partition_num_places
  integer(4), external :: omp_get_affinity_format
  integer(4), external :: omp_capture_affinity, omp_test_nest_lock
  integer(4), external :: omp_pause_resource, omp_pause_resource_all
  integer(8), external :: omp_get_default_allocator
  integer(8), external :: omp_init_allocator
  logical(4), external :: omp_get_cancellation, omp_get_dynamic
  logical(4), external :: omp_get_nested, omp_in_final
  logical(4), external :: omp_in_parallel, omp_is_initial_device
  logical(4), external :: omp_test_lock
  real(8), external :: omp_get_wtick, omp_get_wtime

  external :: omp_set_num_threads, omp_set_dynamic, omp_set_nested
  external :: omp_set_max_active_levels, omp_set_schedule
  external :: omp_get_schedule, omp_set_num_teams
  external :: omp_set_teams_thread_limit, omp_set_default_device
  external :: omp_get_place_proc_ids, omp_get_partition_place_nums
  external :: omp_fulfill_event, omp_init_lock
  external :: omp_init_lock_with_hint, omp_destroy_lock
  external :: omp_set_lock, omp_unset_lock, omp_init_nest_lock
  external :: omp_init_nest_lock_with_hint, omp_destroy_nest_lock
  external :: omp_set_nest_lock, omp_unset_nest_lock
  external :: omp_set_affinity_format, omp_display_affinity
  external :: omp_display_env, omp_destroy_allocator
  external :: omp_set_default_allocator

  type(c_ptr), external :: omp_alloc, omp_calloc, omp_realloc
  type(c_ptr), external :: omp_aligned_alloc, omp_aligned_calloc
  type(c_ptr), external :: omp_target_alloc
  integer(4), external :: omp_target_is_present, omp_target_memcpy
  integer(4), external :: omp_target_memcpy_rect
  integer(4), external :: omp_target_associate_ptr
  integer(4), external :: omp_target_disassociate_ptr
  external :: omp_free, omp_target_free
end module omp_lib
