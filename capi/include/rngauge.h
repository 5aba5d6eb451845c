/* rngauge: statistical tests for random number generators. For C99 and C++.
 *
 *     cc mine.c $(pkg-config --cflags --libs rngauge)
 *
 * Ownership. A source, battery, options or report that a function returns is yours, and has a
 * `_free`, which accepts NULL. No other function frees or keeps an argument, unless it says so.
 * Strings are copied on the way in. Those that come out belong to the library.
 *
 * Errors. A constructor returns NULL, and a function that returns `int` gives 0 or RNGAUGE_ERROR.
 * rngauge_last_error() then has the message. A function that returns a report always returns one,
 * and any error is in it, that of a NULL from a failed constructor included. So one look at the
 * verdict is enough, unless a NULL was passed to a setter.
 *
 * Threads. An object is for one thread at a time, except that several may read a report or run a
 * battery. A callback is called on the caller's thread, unless its function says otherwise. It must
 * return: no exception or longjmp may leave it. If it cannot go on, see rngauge_callback_error().
 */
#ifndef RNGAUGE_H
#define RNGAUGE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rngauge_source rngauge_source;
typedef struct rngauge_battery rngauge_battery;
typedef struct rngauge_options rngauge_options;
typedef struct rngauge_report rngauge_report;

/* Verdicts, numbered as the command's exit status. */
enum {
    RNGAUGE_PASS = 0,
    RNGAUGE_FAIL = 1,
    RNGAUGE_ERROR = 2,       /* bad usage or input */
    RNGAUGE_INCONCLUSIVE = 3 /* too little data, a missing shard, or a cancelled run */
};

/* The message of this thread's last error, or "". The next error replaces it. */
const char *rngauge_last_error(void);
const char *rngauge_version(void);

/* For a callback that cannot give its value, as when a device or a file fails. It calls this, and
 * then returns anything. The run ends with RNGAUGE_ERROR and this message, and makes no further
 * draw on that thread. A source is spoilt: a later run on it gives the same error. */
void rngauge_callback_error(const char *message);

/* ---- Sources ----
 *
 * A source knows which of its bits are real, and no test fails it for the others. A value outside
 * the declared range ends the run with an error. It reads a few thousand values ahead of the tests,
 * so make a new source after you reseed its generator. `state` must outlive it.
 */

/* Whole words. */
rngauge_source *rngauge_source_u64(uint64_t (*next)(void *), void *state);
rngauge_source *rngauge_source_u32(uint32_t (*next)(void *), void *state);
/* Words of which only the low `bits` are used, from 1 to 64: 31 for rand(). */
rngauge_source *rngauge_source_bits(unsigned bits, uint64_t (*next)(void *), void *state);
/* Integers from `min` to `max`, both included. */
rngauge_source *rngauge_source_range(uint64_t min, uint64_t max, uint64_t (*next)(void *),
                                     void *state);
/* Numbers in [0, 1), with `bits` random binary places, from 1 to 53. With 0, it draws 65536 numbers
 * at once, and finds their resolution or divisor, which the report states. */
rngauge_source *rngauge_source_double(unsigned bits, double (*next)(void *), void *state);
/* The fastest source. `fill` writes `size` random bytes and returns `size`, or fewer at the end of
 * its data. The buffer is an array of uint64_t, and is read as little-endian words. */
rngauge_source *rngauge_source_buffer(size_t (*fill)(void *state, void *buffer, size_t size),
                                      void *state);
/* Bytes in memory, which must outlive the source. */
rngauge_source *rngauge_source_bytes(const void *data, size_t size);
/* A file of numbers, recognised as by `rngauge run FILE`, except for gzip, .npy and .xlsx. */
rngauge_source *rngauge_source_file(const char *path);

/* Makes the source call `release(state)` when it is freed or spoilt. */
int rngauge_source_own(rngauge_source *source, void (*release)(void *state));

/* If one of these four fails, the source is spoilt: a run on it gives the same error. */
/* Names the generator in reports. */
int rngauge_source_label(rngauge_source *source, const char *label);
/* Ends the source after so many more bytes. */
int rngauge_source_limit(rngauge_source *source, uint64_t bytes);
/* Chooses what TestU01's batteries, which read 32-bit words, see of a 64-bit generator. */
enum { RNGAUGE_HALF_BOTH = 0, RNGAUGE_HALF_HIGH = 1, RNGAUGE_HALF_LOW = 2 };
int rngauge_source_half(rngauge_source *source, int half);
int rngauge_source_reverse_bits(rngauge_source *source);

void rngauge_source_free(rngauge_source *source);

/* ---- Batteries ---- */

/* Runs a battery by name, such as "smoke", "quick" or "small-crush". The source can be used again,
 * and goes on where it stopped. */
rngauge_report *rngauge_run(const char *battery, rngauge_source *source);

/* The names, from index 0, and then NULL. */
const char *rngauge_battery_name(size_t index);
rngauge_battery *rngauge_battery_new(const char *name);
/* Runs to the first sure failure, or else for `max_bytes`. */
rngauge_battery *rngauge_battery_open_ended(uint64_t max_bytes);
/* With so many bits for each test. */
rngauge_battery *rngauge_battery_rabbit(uint64_t bits);
rngauge_battery *rngauge_battery_alphabit(uint64_t bits);
/* NIST SP 800-22, on so many sequences of so many bits. */
rngauge_battery *rngauge_battery_nist(uint64_t sequences, uint64_t bits);
void rngauge_battery_free(rngauge_battery *battery);

/* Settings. A bad size, rate, shard or name of a test is found by the run, and is its error. */
/* `test` is a whole name, a family such as "linear-complexity", or a number from "1". */
int rngauge_battery_only(rngauge_battery *battery, const char *test);
int rngauge_battery_without(rngauge_battery *battery, const char *test);
int rngauge_battery_allow_failure(rngauge_battery *battery, const char *test);
/* The most that a perfect generator risks of failing. The default is 1e-9. */
int rngauge_battery_false_alarm_rate(rngauge_battery *battery, double rate);
/* The default, 0, means one for each core. The report does not depend on it. */
int rngauge_battery_threads(rngauge_battery *battery, size_t threads);
/* What the tests may hold at one time. The default is 1 GiB. */
int rngauge_battery_memory(rngauge_battery *battery, uint64_t bytes);
/* `callback` is called many times a second, in a seeded run on several threads at once. It returns
 * 0 to go on, or else the run stops and reports what it has. */
int rngauge_battery_on_progress(rngauge_battery *battery,
                                int (*callback)(void *context, double fraction, uint64_t bytes),
                                void *context);

rngauge_report *rngauge_battery_run(const rngauge_battery *battery, rngauge_source *source);

/* Runs each test on a generator of its own, on all cores. `make` is called on several threads at
 * once, and returns a new source for a seed. The library uses that on the same thread and frees it;
 * rngauge_source_own() frees the generator with it. */
rngauge_report *rngauge_battery_run_seeded(const rngauge_battery *battery,
                                           rngauge_source *(*make)(void *context, uint64_t seed),
                                           void *context);
/* Settings of a seeded run: the master seed (0 by default), the one part of `count` to run (from
 * 1), and a directory in which to save each finished test and from which to resume. */
int rngauge_battery_seed(rngauge_battery *battery, uint64_t seed);
int rngauge_battery_shard(rngauge_battery *battery, size_t index, size_t count);
int rngauge_battery_checkpoint(rngauge_battery *battery, const char *directory);

/* ---- Checks of the code around a generator ----
 *
 * `options` may be NULL, for the defaults.
 */

/* The generators that `create` makes for the indices 0, 1, 2, ... are unrelated. Many are alive at
 * once. `next` gives 64 random bits: join two outputs of a 32-bit generator. */
rngauge_report *rngauge_check_streams(const rngauge_options *options,
                                      void *(*create)(void *context, uint64_t index),
                                      uint64_t (*next)(void *state), void (*destroy)(void *state),
                                      void *context);
/* `sample` gives independent, uniform integers from `min` to `max`, both included. */
rngauge_report *rngauge_check_range(const rngauge_options *options, int64_t min, int64_t max,
                                    int64_t (*sample)(void *), void *state);
rngauge_report *rngauge_check_range_u64(const rngauge_options *options, uint64_t min, uint64_t max,
                                        uint64_t (*sample)(void *), void *state);
/* `shuffle` puts the items 0 to `count` - 1 in a uniformly random order. */
rngauge_report *rngauge_check_shuffle(const rngauge_options *options, size_t count,
                                      void (*shuffle)(void *state, size_t *items, size_t count),
                                      void *state);
/* `sample` gives independent, uniform numbers in [0, 1). */
rngauge_report *rngauge_check_unit_double(const rngauge_options *options, double (*sample)(void *),
                                          void *state);
rngauge_report *rngauge_check_unit_float(const rngauge_options *options, float (*sample)(void *),
                                         void *state);
/* `sample` gives independent draws from a law of `rngauge list`: "normal(5,2)", "poisson(3.5)". */
rngauge_report *rngauge_check_law(const rngauge_options *options, const char *law,
                                  double (*sample)(void *), void *state);
/* The same for a law with this distribution function, or with this density from `low` to `high`.
 * The density need not integrate to 1, and the ends may be infinite. */
rngauge_report *rngauge_check_cdf(const rngauge_options *options, double (*cdf)(void *, double x),
                                  double (*sample)(void *), void *state);
rngauge_report *rngauge_check_density(const rngauge_options *options, double low, double high,
                                      double (*density)(void *, double x), double (*sample)(void *),
                                      void *state);

rngauge_options *rngauge_options_new(void);
/* A bad number or name of a test is found by the check, and is its error. */
/* The budget, up to 2^40 draws, and at least 1000 for streams. The default is 2^21. For a shuffle it
 * counts shuffles. A suspicion may draw more. */
int rngauge_options_draws(rngauge_options *options, uint64_t draws);
/* A hard cap on the calls of each callback that draws, whatever the budget. */
int rngauge_options_max_calls(rngauge_options *options, uint64_t calls);
/* Lets the probability of any interval, or set of outcomes, be off by this much. The default is 0. */
int rngauge_options_tolerance(rngauge_options *options, double tolerance);
/* `test` is a whole name, a family, or "independence" for every test of the sequence. */
int rngauge_options_allow_failure(rngauge_options *options, const char *test);
int rngauge_options_false_alarm_rate(rngauge_options *options, double rate);
/* The interval of the two unit checks: "[0,1)", "(0,1]", "(0,1)" or "[0,1]". */
int rngauge_options_interval(rngauge_options *options, const char *interval);
void rngauge_options_free(rngauge_options *options);

/* ---- Reports ----
 *
 * Strings are UTF-8. They and the statistics live as long as their report.
 */

int rngauge_verdict(const rngauge_report *report);
/* What kept the run from a verdict, or NULL. */
const char *rngauge_report_error(const rngauge_report *report);
/* As the command prints it: plainly, with --verbose, and with --json. */
const char *rngauge_report_text(const rngauge_report *report);
const char *rngauge_report_details(const rngauge_report *report);
const char *rngauge_report_json(const rngauge_report *report);
/* The bytes that the tests consumed. */
uint64_t rngauge_report_bytes(const rngauge_report *report);
/* What a check of a sampler has proved: the most by which the probability of an event can be off,
 * among those that the report's text names. It is the upper end of a confidence interval at the
 * false-alarm rate, or NaN if the report has none. */
double rngauge_report_misfit(const rngauge_report *report);

/* Later releases may add members at the end. */
typedef struct rngauge_statistic {
    size_t test_number; /* in the battery, from 1 */
    const char *test;   /* with its parameters */
    const char *name;   /* within the test */
    int failed;         /* whether the test failed, by this statistic or another */
    double value;
    double p_left, p_right;       /* P[X <= value] and P[X >= value] */
    double ln_p_left, ln_p_right; /* their logarithms, which do not underflow */
} rngauge_statistic;

/* The number of statistics in all tests, and one of them from index 0, or NULL after the last. */
size_t rngauge_report_statistics(const rngauge_report *report);
const rngauge_statistic *rngauge_report_statistic(const rngauge_report *report, size_t index);

rngauge_report *rngauge_report_from_json(const char *json);
/* Joins the reports of shards, in any order, into that of the undivided run. */
rngauge_report *rngauge_report_merge(rngauge_report *const *shards, size_t count);
void rngauge_report_free(rngauge_report *report);

/* ---- Portable generators ----
 *
 * They give the same numbers in C, Fortran and Rust. A generator holds no pointer: assign it to
 * clone it, and fwrite() it to save it for a machine of the same byte order and word size.
 */

typedef struct rngauge_rng {
    uint64_t opaque[640];
} rngauge_rng;

/* `name` is "mt19937", "xor4096-32" or "xor4096-64". After an error, or with NULL, the functions
 * below give 0 or NaN and set the last error. */
int rngauge_rng_init(rngauge_rng *rng, const char *name, uint64_t seed);
uint32_t rngauge_rng_u32(rngauge_rng *rng);
uint64_t rngauge_rng_u64(rngauge_rng *rng);
/* Uniform on the multiples of 2^-32 or 2^-52 in [0, 1). */
double rngauge_rng_double32(rngauge_rng *rng);
double rngauge_rng_double52(rngauge_rng *rng);
/* Standard normal, by Box and Muller's method. Its last bits depend on the system's libm. */
double rngauge_rng_normal(rngauge_rng *rng);
/* The generator as a source, which it must outlive. */
rngauge_source *rngauge_source_rng(rngauge_rng *rng);

#ifdef __cplusplus
}
#endif

#endif
