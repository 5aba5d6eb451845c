! Every procedure of rngauge.f90.
module samplers
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use rngauge
  implicit none
  type(rngauge_rng) :: rng
  integer(int64) :: calls = 0
contains
  real(real64) function coarse()
    coarse = rngauge_rng_double32(rng)
  end function

  subroutine fill(x)
    real(real64), intent(out) :: x(:)
    integer :: i

    do i = 1, size(x)
      x(i) = rngauge_rng_double52(rng)
    end do
  end subroutine

  integer(int64) function word()
    word = rngauge_rng_u64(rng)
  end function

  integer(int64) function die()
    die = mod(rngauge_rng_u32(rng), 6_int64) - 2
  end function

  real(real64) function normal()
    normal = 5 + 2*rngauge_rng_normal(rng)
  end function

  integer(int64) function count_up()
    calls = calls + 1
    count_up = mod(calls, 6_int64)
  end function

  real(real64) function broken()
    call rngauge_callback_error('unplugged')
    broken = 0
  end function

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(len=*), intent(in) :: what

    if (.not. holds) error stop what
  end subroutine

  subroutine test()
    character(len=:), allocatable :: text, json
    character(len=20) :: padded = 'textbook'
    type(rngauge_rng) :: copy
    integer :: status
    integer(int64) :: first
    real(real64) :: misfit

    ! std::mt19937, and Brent's xorgens 3.05.
    call rngauge_rng_init(rng, 'mt19937', 5489)
    call expect(rngauge_rng_u32(rng) == 3499211612_int64, 'mt19937')
    call rngauge_rng_init(rng, 'xor4096-32', -1153374643)
    call expect(rngauge_rng_u32(rng) == 2399527510_int64, 'the seed 3141592653')
    call rngauge_rng_init(rng, 'nonesuch', 1, status)
    call expect(status == rngauge_error, 'an unknown generator')
    call rngauge_rng_init(rng, 'xor4096-64', 1_int64, status)
    first = word()
    copy = rng
    call expect(status == 0 .and. first == -5164336117455976904_int64, 'xor4096-64')
    call expect(rngauge_rng_u64(copy) == 7557322358563246340_int64, 'a copy')

    status = rngauge_judge_real(padded, coarse, report=text, json=json)
    call expect(status == rngauge_pass .and. index(text, '32 bits') > 0, 'the resolution')
    call expect(index(json, '"verdict": "pass"') > 0, 'json')
    call expect(rngauge_judge_array('textbook', fill, bits=52) == rngauge_pass, 'an array')
    call expect(rngauge_judge_integer('textbook', die, -2_int64, 3_int64) == rngauge_pass, 'a die')
    call expect(rngauge_judge_integer('textbook', die, -1_int64, 3_int64) == rngauge_error, 'too low')
    call expect(rngauge_judge_bits('textbook', word, 31) == rngauge_pass, 'bits')
    call expect(rngauge_judge_bits('textbook', die, 32) == rngauge_fail, 'bad bits')
    call expect(rngauge_check_law('normal(5,2)', normal, 20000) == rngauge_pass, 'a law')
    call expect(rngauge_check_law('normal(5,4)', normal, 20000) == rngauge_fail, 'a variance')
    call expect(rngauge_check_range(-2_int64, 3_int64, die, 20000) == rngauge_pass, 'a range')
    ! The interval within 2.72 of the mean has probabilities that differ by 0.3227.
    status = rngauge_check_law('normal(5,4)', normal, 20000, tolerance=0.35_real64, misfit=misfit)
    call expect(status == rngauge_pass .and. misfit > 0.3227 .and. misfit < 0.45, 'a tolerance')
    status = rngauge_check_range(0_int64, 5_int64, count_up, max_calls=3000, &
                                 allow_failure='independence')
    call expect(status == rngauge_pass .and. calls == 3000, 'a cap, and an allowed failure')
    status = rngauge_check_law('normal(5,2)', broken, report=text)
    call expect(status == rngauge_error .and. index(text, 'unplugged') > 0, 'a broken sampler')
    call expect(rngauge_judge_real('nonesuch', coarse) == rngauge_error, 'an unknown battery')
    call expect(index(rngauge_last_error(), 'smoke') > 0, 'its message')
  end subroutine
end module

program main
  use samplers
  implicit none

  call test()
end program
