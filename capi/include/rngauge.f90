! rngauge: statistical tests for random number generators. Fortran 2008.
!
! Compile this file with your own, by the same compiler:
!
!     gfortran $(pkg-config --variable=fortran rngauge) mine.f90 $(pkg-config --libs rngauge)
!
! Each judge and check returns a verdict, and has these optional arguments:
!
!     report, json   character(len=:), allocatable: the report as text, and as JSON
!
! A check has these too, which rngauge.h explains:
!
!     draws          integer: the budget, by default 2**21
!     max_calls      integer: a hard cap on the calls of the sampler
!     tolerance      real(real64): how far a probability may be off
!     allow_failure  character: the tests that may fail, such as 'independence'
!     misfit         real(real64), set by the check: the most that a probability can be off, or NaN
!
! Nothing here prints or stops. After rngauge_error, rngauge_last_error() has the message.
module rngauge
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  private

  public :: rngauge_judge_real, rngauge_judge_array, rngauge_judge_integer, rngauge_judge_bits
  public :: rngauge_check_law, rngauge_check_range, rngauge_last_error, rngauge_callback_error
  public :: rngauge_rng_init, rngauge_rng_u32, rngauge_rng_u64
  public :: rngauge_rng_double32, rngauge_rng_double52, rngauge_rng_normal

  ! Verdicts, numbered as the command's exit status.
  integer, parameter, public :: rngauge_pass = 0, rngauge_fail = 1
  integer, parameter, public :: rngauge_error = 2, rngauge_inconclusive = 3

  ! A portable generator, with the same numbers as in C and Rust. Assign it to clone it, and write it
  ! to a file to save it.
  type, bind(c), public :: rngauge_rng
    integer(c_int64_t) :: opaque(640) = 0
  end type

  ! call rngauge_rng_init(rng, name, seed [, status]), for 'mt19937', 'xor4096-32' or 'xor4096-64'.
  ! A negative seed stands for the unsigned one with the same 32 or 64 bits. After an error the
  ! generator gives 0 and NaN.
  interface rngauge_rng_init
    module procedure init_32, init_64
  end interface

  abstract interface
    function real_function() result(x)
      import :: real64
      real(real64) :: x
    end function

    function integer_function() result(i)
      import :: int64
      integer(int64) :: i
    end function

    subroutine array_subroutine(x)
      import :: real64
      real(real64), intent(out) :: x(:)
    end subroutine
  end interface

  ! The caller's procedure, on its way through C.
  type :: callback
    procedure(real_function), pointer, nopass :: next_real => null()
    procedure(integer_function), pointer, nopass :: next_integer => null()
    procedure(array_subroutine), pointer, nopass :: fill => null()
    real(real64), allocatable :: batch(:)
    integer :: used = 0
    integer(int64) :: least = 0, mask = -1
  end type

  ! The functions of a generator. Each call advances it, so make one call in a statement.
  interface
    ! All 64 bits are random, so half of the values are negative.
    integer(c_int64_t) function rngauge_rng_u64(rng) bind(c)
      import
      type(rngauge_rng), intent(inout) :: rng
    end function

    ! Uniform on the multiples of 2**(-32) in [0, 1).
    real(c_double) function rngauge_rng_double32(rng) bind(c)
      import
      type(rngauge_rng), intent(inout) :: rng
    end function

    ! Uniform on the multiples of 2**(-52) in [0, 1).
    real(c_double) function rngauge_rng_double52(rng) bind(c)
      import
      type(rngauge_rng), intent(inout) :: rng
    end function

    ! Standard normal.
    real(c_double) function rngauge_rng_normal(rng) bind(c)
      import
      type(rngauge_rng), intent(inout) :: rng
    end function
  end interface

  ! What the module uses of rngauge.h.
  interface
    integer(c_int) function c_rng_init(rng, name, seed) bind(c, name='rngauge_rng_init')
      import
      type(rngauge_rng), intent(inout) :: rng
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: seed
    end function

    integer(c_int32_t) function c_rng_u32(rng) bind(c, name='rngauge_rng_u32')
      import
      type(rngauge_rng), intent(inout) :: rng
    end function

    type(c_ptr) function c_source_double(bits, next, state) bind(c, name='rngauge_source_double')
      import
      integer(c_int), value :: bits
      type(c_funptr), value :: next
      type(c_ptr), value :: state
    end function

    type(c_ptr) function c_source_bits(bits, next, state) bind(c, name='rngauge_source_bits')
      import
      integer(c_int), value :: bits
      type(c_funptr), value :: next
      type(c_ptr), value :: state
    end function

    type(c_ptr) function c_source_range(low, high, next, state) bind(c, name='rngauge_source_range')
      import
      integer(c_int64_t), value :: low, high
      type(c_funptr), value :: next
      type(c_ptr), value :: state
    end function

    subroutine c_source_free(source) bind(c, name='rngauge_source_free')
      import
      type(c_ptr), value :: source
    end subroutine

    type(c_ptr) function c_run(battery, source) bind(c, name='rngauge_run')
      import
      character(kind=c_char), intent(in) :: battery(*)
      type(c_ptr), value :: source
    end function

    type(c_ptr) function c_check_law(options, law, sample, state) bind(c, name='rngauge_check_law')
      import
      type(c_ptr), value :: options, state
      character(kind=c_char), intent(in) :: law(*)
      type(c_funptr), value :: sample
    end function

    type(c_ptr) function c_check_range(options, low, high, sample, state) &
        bind(c, name='rngauge_check_range')
      import
      type(c_ptr), value :: options, state
      integer(c_int64_t), value :: low, high
      type(c_funptr), value :: sample
    end function

    type(c_ptr) function c_options_new() bind(c, name='rngauge_options_new')
      import
    end function

    integer(c_int) function c_options_draws(options, draws) bind(c, name='rngauge_options_draws')
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: draws
    end function

    integer(c_int) function c_options_max_calls(options, calls) &
        bind(c, name='rngauge_options_max_calls')
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: calls
    end function

    integer(c_int) function c_options_tolerance(options, tolerance) &
        bind(c, name='rngauge_options_tolerance')
      import
      type(c_ptr), value :: options
      real(c_double), value :: tolerance
    end function

    integer(c_int) function c_options_allow_failure(options, test) &
        bind(c, name='rngauge_options_allow_failure')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: test(*)
    end function

    subroutine c_options_free(options) bind(c, name='rngauge_options_free')
      import
      type(c_ptr), value :: options
    end subroutine

    integer(c_int) function c_verdict(report) bind(c, name='rngauge_verdict')
      import
      type(c_ptr), value :: report
    end function

    type(c_ptr) function c_report_text(report) bind(c, name='rngauge_report_text')
      import
      type(c_ptr), value :: report
    end function

    type(c_ptr) function c_report_json(report) bind(c, name='rngauge_report_json')
      import
      type(c_ptr), value :: report
    end function

    real(c_double) function c_report_misfit(report) bind(c, name='rngauge_report_misfit')
      import
      type(c_ptr), value :: report
    end function

    subroutine c_report_free(report) bind(c, name='rngauge_report_free')
      import
      type(c_ptr), value :: report
    end subroutine

    subroutine c_callback_error(message) bind(c, name='rngauge_callback_error')
      import
      character(kind=c_char), intent(in) :: message(*)
    end subroutine

    type(c_ptr) function c_last_error() bind(c, name='rngauge_last_error')
      import
    end function

    integer(c_size_t) function c_strlen(string) bind(c, name='strlen')
      import
      type(c_ptr), value :: string
    end function
  end interface

contains

  ! Runs a battery, such as 'smoke' or 'small-crush', on a function that gives numbers in [0, 1).
  ! `bits` is the number of their random binary places. Without it, that is found from the first
  ! numbers, and noted in the report.
  integer function rngauge_judge_real(battery, next, bits, report, json) result(verdict)
    character(len=*), intent(in) :: battery
    procedure(real_function) :: next
    integer, intent(in), optional :: bits
    character(len=:), allocatable, intent(out), optional :: report, json
    type(callback), target :: caller
    type(c_ptr) :: handle

    caller%next_real => next
    handle = run(battery, c_source_double(or_zero(bits), c_funloc(call_real), c_loc(caller)))
    if (present(report)) report = string(c_report_text(handle))
    if (present(json)) json = string(c_report_json(handle))
    verdict = finish(handle)
  end function

  ! The same for a subroutine that fills an array, as random_number does.
  integer function rngauge_judge_array(battery, fill, bits, report, json) result(verdict)
    character(len=*), intent(in) :: battery
    procedure(array_subroutine) :: fill
    integer, intent(in), optional :: bits
    character(len=:), allocatable, intent(out), optional :: report, json
    type(callback), target :: caller
    type(c_ptr) :: handle

    caller%fill => fill
    allocate (caller%batch(1024))
    caller%used = size(caller%batch)
    handle = run(battery, c_source_double(or_zero(bits), c_funloc(call_array), c_loc(caller)))
    if (present(report)) report = string(c_report_text(handle))
    if (present(json)) json = string(c_report_json(handle))
    verdict = finish(handle)
  end function

  ! Runs a battery on a function that gives integers from `low` to `high`, both included, which
  ! differ by less than 2**63.
  integer function rngauge_judge_integer(battery, next, low, high, report, json) result(verdict)
    character(len=*), intent(in) :: battery
    procedure(integer_function) :: next
    integer(int64), intent(in) :: low, high
    character(len=:), allocatable, intent(out), optional :: report, json
    type(callback), target :: caller
    type(c_ptr) :: handle

    caller%next_integer => next
    caller%least = low
    handle = run(battery, c_source_range(0_int64, max(high - low, 0_int64), c_funloc(call_integer), &
                                         c_loc(caller)))
    if (present(report)) report = string(c_report_text(handle))
    if (present(json)) json = string(c_report_json(handle))
    verdict = finish(handle)
  end function

  ! Runs a battery on the lowest `bits` bits, from 1 to 64, of a function's integers of either sign.
  integer function rngauge_judge_bits(battery, next, bits, report, json) result(verdict)
    character(len=*), intent(in) :: battery
    procedure(integer_function) :: next
    integer, intent(in) :: bits
    character(len=:), allocatable, intent(out), optional :: report, json
    type(callback), target :: caller
    type(c_ptr) :: handle

    caller%next_integer => next
    caller%mask = maskr(min(max(bits, 0), 64), int64)
    handle = run(battery, c_source_bits(int(bits, c_int), c_funloc(call_integer), c_loc(caller)))
    if (present(report)) report = string(c_report_text(handle))
    if (present(json)) json = string(c_report_json(handle))
    verdict = finish(handle)
  end function

  ! Checks that `sample` gives independent draws from a law of `rngauge list`, such as 'normal(5,2)'.
  integer function rngauge_check_law(law, sample, draws, report, json, &
      max_calls, tolerance, allow_failure, misfit) result(verdict)
    character(len=*), intent(in) :: law
    procedure(real_function) :: sample
    integer, intent(in), optional :: draws, max_calls
    real(real64), intent(in), optional :: tolerance
    character(len=*), intent(in), optional :: allow_failure
    character(len=:), allocatable, intent(out), optional :: report, json
    real(real64), intent(out), optional :: misfit
    type(callback), target :: caller
    type(c_ptr) :: options, handle

    caller%next_real => sample
    options = settings(draws, max_calls, tolerance, allow_failure)
    handle = c_check_law(options, trim(law)//c_null_char, c_funloc(call_real), c_loc(caller))
    call c_options_free(options)
    if (present(misfit)) misfit = c_report_misfit(handle)
    if (present(report)) report = string(c_report_text(handle))
    if (present(json)) json = string(c_report_json(handle))
    verdict = finish(handle)
  end function

  ! Checks that `sample` gives independent, uniform integers from `low` to `high`, both included.
  integer function rngauge_check_range(low, high, sample, draws, report, json, &
      max_calls, tolerance, allow_failure, misfit) result(verdict)
    integer(int64), intent(in) :: low, high
    procedure(integer_function) :: sample
    integer, intent(in), optional :: draws, max_calls
    real(real64), intent(in), optional :: tolerance
    character(len=*), intent(in), optional :: allow_failure
    character(len=:), allocatable, intent(out), optional :: report, json
    real(real64), intent(out), optional :: misfit
    type(callback), target :: caller
    type(c_ptr) :: options, handle

    caller%next_integer => sample
    options = settings(draws, max_calls, tolerance, allow_failure)
    handle = c_check_range(options, low, high, c_funloc(call_integer), c_loc(caller))
    call c_options_free(options)
    if (present(misfit)) misfit = c_report_misfit(handle)
    if (present(report)) report = string(c_report_text(handle))
    if (present(json)) json = string(c_report_json(handle))
    verdict = finish(handle)
  end function

  ! The message of this thread's last error.
  function rngauge_last_error() result(message)
    character(len=:), allocatable :: message

    message = string(c_last_error())
  end function

  ! For a generator or sampler that cannot give its value. It calls this, and then returns anything.
  ! The judge or check calls it no more, and ends with rngauge_error and this message.
  subroutine rngauge_callback_error(message)
    character(len=*), intent(in) :: message

    call c_callback_error(trim(message)//c_null_char)
  end subroutine

  subroutine init_64(rng, name, seed, status)
    type(rngauge_rng), intent(out) :: rng
    character(len=*), intent(in) :: name
    integer(c_int64_t), intent(in) :: seed
    integer, intent(out), optional :: status
    integer :: outcome

    outcome = c_rng_init(rng, trim(name)//c_null_char, seed)
    if (present(status)) status = outcome
  end subroutine

  subroutine init_32(rng, name, seed, status)
    type(rngauge_rng), intent(out) :: rng
    character(len=*), intent(in) :: name
    integer(c_int32_t), intent(in) :: seed
    integer, intent(out), optional :: status

    call init_64(rng, name, unsigned(seed), status)
  end subroutine

  ! An integer from 0 to 2**32 - 1.
  integer(int64) function rngauge_rng_u32(rng)
    type(rngauge_rng), intent(inout) :: rng

    rngauge_rng_u32 = unsigned(c_rng_u32(rng))
  end function

  pure integer(int64) function unsigned(word)
    integer(c_int32_t), intent(in) :: word

    unsigned = iand(int(word, int64), maskr(32, int64))
  end function

  pure integer(c_int) function or_zero(bits)
    integer, intent(in), optional :: bits

    or_zero = 0
    if (present(bits)) or_zero = int(bits, c_int)
  end function

  ! New options, with the defaults for what is absent.
  type(c_ptr) function settings(draws, max_calls, tolerance, allow_failure) result(options)
    integer, intent(in), optional :: draws, max_calls
    real(real64), intent(in), optional :: tolerance
    character(len=*), intent(in), optional :: allow_failure
    integer(c_int) :: status

    options = c_options_new()
    if (present(draws)) status = c_options_draws(options, int(max(draws, 0), c_int64_t))
    if (present(max_calls)) status = c_options_max_calls(options, int(max(max_calls, 0), c_int64_t))
    if (present(tolerance)) status = c_options_tolerance(options, real(tolerance, c_double))
    if (present(allow_failure)) then
      status = c_options_allow_failure(options, trim(allow_failure)//c_null_char)
    end if
  end function

  ! The report of a battery on a source, which is then freed.
  type(c_ptr) function run(battery, source) result(handle)
    character(len=*), intent(in) :: battery
    type(c_ptr), intent(in) :: source

    handle = c_run(trim(battery)//c_null_char, source)
    call c_source_free(source)
  end function

  ! The verdict of a report, which is then freed.
  integer function finish(handle) result(verdict)
    type(c_ptr), intent(in) :: handle

    verdict = c_verdict(handle)
    call c_report_free(handle)
  end function

  function string(address)
    type(c_ptr), intent(in) :: address
    character(len=:), allocatable :: string
    character(kind=c_char), pointer :: letters(:)
    integer :: i

    call c_f_pointer(address, letters, [c_strlen(address)])
    allocate (character(len=size(letters)) :: string)
    do i = 1, size(letters)
      string(i:i) = letters(i)
    end do
  end function

  real(c_double) function call_real(state) bind(c, name='rngauge_fortran_real')
    type(c_ptr), value :: state
    type(callback), pointer :: caller

    call c_f_pointer(state, caller)
    call_real = caller%next_real()
  end function

  real(c_double) function call_array(state) bind(c, name='rngauge_fortran_array')
    type(c_ptr), value :: state
    type(callback), pointer :: caller

    call c_f_pointer(state, caller)
    if (caller%used == size(caller%batch)) then
      call caller%fill(caller%batch)
      caller%used = 0
    end if
    caller%used = caller%used + 1
    call_array = caller%batch(caller%used)
  end function

  integer(c_int64_t) function call_integer(state) bind(c, name='rngauge_fortran_integer')
    type(c_ptr), value :: state
    type(callback), pointer :: caller

    call c_f_pointer(state, caller)
    call_integer = iand(caller%next_integer() - caller%least, caller%mask)
  end function

end module
