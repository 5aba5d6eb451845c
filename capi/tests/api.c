/* Every function of rngauge.h. It writes into the current directory. */
#include <math.h>
#include <rngauge.h>
#include <string.h>

#include "../examples/xoshiro.h"
#include "expect.h"

/* Whether a report has this verdict and these words in its text. It is freed. */
static int ends(rngauge_report *report, int verdict, const char *words) {
    int holds = rngauge_verdict(report) == verdict && strstr(rngauge_report_text(report), words);
    if (!holds) fputs(rngauge_report_text(report), stderr);
    EXPECT((verdict == RNGAUGE_ERROR) <= (rngauge_report_error(report) != NULL));
    rngauge_report_free(report);
    return holds;
}

static int last_error_has(const char *words) { return strstr(rngauge_last_error(), words) != NULL; }

/* A few quick tests, since all this runs under valgrind. */
static rngauge_battery *brief(void) {
    rngauge_battery *battery = rngauge_battery_new("smoke");
    EXPECT(rngauge_battery_only(battery, "bit-frequency") == 0);
    EXPECT(rngauge_battery_only(battery, "value-frequency") == 0);
    EXPECT(rngauge_battery_only(battery, "neighbours") == 0);
    return battery;
}

/* The report of those tests on a source, which is freed. */
static rngauge_report *run(rngauge_source *source) {
    rngauge_battery *battery = brief();
    rngauge_report *report = rngauge_battery_run(battery, source);
    rngauge_battery_free(battery);
    rngauge_source_free(source);
    return report;
}

/* Whether two reports are equal. The second is freed. */
static int equals(const rngauge_report *wanted, rngauge_report *found) {
    int is_equal = strcmp(rngauge_report_json(wanted), rngauge_report_json(found)) == 0;
    rngauge_report_free(found);
    return is_equal;
}

static xoshiro x;
static xoshiro *fresh(void) { return x = xoshiro_seeded(1), &x; }

static uint32_t halves(void *state) {
    static uint64_t word, calls;
    return (uint32_t)(calls++ % 2 ? word >> 32 : (word = xoshiro_next(state)));
}
static uint64_t narrow(void *state) { return xoshiro_next(state) >> 33; }
static uint64_t die(void *state) { return 1 + xoshiro_next(state) % 6; }
static double unit(void *state) { return (double)(xoshiro_next(state) >> 11) * 0x1p-53; }
static float single(void *state) { return (float)(xoshiro_next(state) >> 40) * 0x1p-24f; }
static double coarse(void *state) { return single(state); }
static uint64_t divisor;
static double fraction(void *state) {
    return (double)(xoshiro_next(state) % divisor) * (1 / (double)divisor);
}
/* As rand() / RAND_MAX and rand() / (RAND_MAX + 1.0), where RAND_MAX is 32767. */
static double like_rand(void *state) {
    return (double)(xoshiro_next(state) >> 49) / (double)divisor;
}
static size_t once(void *state, void *buffer, size_t size) {
    EXPECT(state == &x && x.a != 0 && size >= 104 && size % 8 == 0 && (uintptr_t)buffer % 8 == 0);
    xoshiro_fill(state, buffer, 104);
    return x.a = 0, 100;
}
static size_t minus_one(void *state, void *buffer, size_t size) {
    return (void)state, (void)buffer, (void)size, (size_t)-1;
}

static void sources(void) {
    rngauge_report *words = run(rngauge_source_u64(xoshiro_next, fresh()));
    EXPECT(rngauge_verdict(words) == RNGAUGE_PASS && rngauge_report_error(words) == NULL);
    EXPECT(equals(words, run(rngauge_source_buffer(xoshiro_fill, fresh()))));
    EXPECT(equals(words, run(rngauge_source_u32(halves, fresh()))));
    size_t size = (size_t)rngauge_report_bytes(words);
    void *data = malloc(size);
    xoshiro_fill(fresh(), data, size);
    EXPECT(equals(words, run(rngauge_source_bytes(data, size))));
    FILE *file = fopen("data.bin", "wb");
    EXPECT(file && fwrite(data, size, 1, file) == 1 && fclose(file) == 0);
    EXPECT(ends(run(rngauge_source_file("data.bin")), RNGAUGE_PASS, "data.bin"));
    free(data);
    rngauge_report_free(words);

    EXPECT(ends(run(rngauge_source_bits(31, narrow, fresh())), RNGAUGE_PASS, ""));
    EXPECT(ends(run(rngauge_source_bits(32, narrow, fresh())), RNGAUGE_FAIL, ""));
    EXPECT(ends(run(rngauge_source_bits(30, narrow, fresh())), RNGAUGE_ERROR, "declared range"));
    EXPECT(ends(run(rngauge_source_range(1, 6, die, fresh())), RNGAUGE_PASS, ""));
    EXPECT(ends(run(rngauge_source_range(0, 6, die, fresh())), RNGAUGE_FAIL, ""));
    EXPECT(ends(run(rngauge_source_range(2, 6, die, fresh())), RNGAUGE_ERROR, "declared range"));
    EXPECT(ends(run(rngauge_source_double(53, unit, fresh())), RNGAUGE_PASS, ""));
    EXPECT(ends(run(rngauge_source_double(53, coarse, fresh())), RNGAUGE_FAIL, ""));
    EXPECT(ends(run(rngauge_source_double(0, coarse, fresh())), RNGAUGE_PASS, "24 bits"));
    for (divisor = 32767; divisor <= 32768; divisor++)
        EXPECT(ends(run(rngauge_source_double(0, like_rand, &x)), RNGAUGE_PASS, "15 bits"));
    for (int bits = 17; bits <= 33; bits += 2) {
        char words[40];
        divisor = (xoshiro_next(&x) | (uint64_t)1 << 63) >> (64 - bits);
        sprintf(words, "1/%llu:", (unsigned long long)divisor);
        EXPECT(ends(run(rngauge_source_double(0, fraction, &x)), RNGAUGE_PASS, words));
    }
    EXPECT(ends(run(rngauge_source_buffer(once, fresh())), RNGAUGE_INCONCLUSIVE, "needs at least"));
    EXPECT(ends(run(rngauge_source_buffer(minus_one, NULL)), RNGAUGE_ERROR, "returned -1"));

    rngauge_source *source = rngauge_source_u64(narrow, fresh());
    EXPECT(rngauge_source_half(source, RNGAUGE_HALF_HIGH) == 0);
    EXPECT(rngauge_source_reverse_bits(source) == 0 && rngauge_source_label(source, "mine") == 0);
    EXPECT(ends(run(source), RNGAUGE_FAIL, "high half"));
    source = rngauge_source_u64(xoshiro_next, fresh());
    EXPECT(rngauge_source_limit(source, 100) == 0 && rngauge_source_label(source, "mine") == 0);
    EXPECT(ends(run(source), RNGAUGE_INCONCLUSIVE, "mine"));
    source = rngauge_source_bits(31, narrow, fresh());
    EXPECT(rngauge_source_half(source, RNGAUGE_HALF_LOW) == RNGAUGE_ERROR);
    EXPECT(ends(run(source), RNGAUGE_ERROR, "needs 64-bit outputs"));
}

static void *create(void *mask, uint64_t seed) {
    xoshiro *state = malloc(sizeof *state);
    *state = xoshiro_seeded(mask ? seed & *(uint64_t *)mask : seed);
    return state;
}
static void *create_nothing(void *context, uint64_t seed) { return (void)seed, context; }

static rngauge_source *make(void *context, uint64_t seed) {
    rngauge_source *source = rngauge_source_u64(xoshiro_next, create(context, seed));
    EXPECT(rngauge_source_own(source, free) == 0);
    return source;
}
static rngauge_source *make_badly(void *context, uint64_t seed) {
    return (void)seed, rngauge_source_bits(99, narrow, context);
}
static int cancel(void *context, double fraction, uint64_t bytes) {
    return (void)bytes, context == &x && fraction >= 0;
}

static void seeded_runs(void) {
    rngauge_battery *battery = brief();
    EXPECT(rngauge_battery_seed(battery, 7) == 0 && rngauge_battery_threads(battery, 1) == 0);
    rngauge_report *whole = rngauge_battery_run_seeded(battery, make, NULL), *shards[2];
    EXPECT(rngauge_verdict(whole) == RNGAUGE_PASS && strstr(rngauge_report_text(whole), "seed 7"));
    EXPECT(ends(rngauge_battery_run_seeded(battery, make_badly, NULL), RNGAUGE_ERROR, "not 99"));

    EXPECT(rngauge_battery_threads(battery, 3) == 0 && rngauge_battery_memory(battery, 1 << 28) == 0);
    EXPECT(rngauge_battery_checkpoint(battery, "saved") == 0);
    for (size_t i = 0; i < 2; i++) {
        EXPECT(rngauge_battery_shard(battery, 2 - i, 2) == 0);
        rngauge_report *shard = rngauge_battery_run_seeded(battery, make, NULL);
        shards[i] = rngauge_report_from_json(rngauge_report_json(shard));
        rngauge_report_free(shard);
    }
    EXPECT(equals(whole, rngauge_report_merge(shards, 2)));
    EXPECT(ends(rngauge_report_merge(shards, 1), RNGAUGE_INCONCLUSIVE, "missing shard 1/2"));
    /* A run that would be cancelled at its first draw finds all of its tests saved. */
    EXPECT(rngauge_battery_on_progress(battery, cancel, &x) == 0);
    EXPECT(equals(shards[1], rngauge_battery_run_seeded(battery, make, NULL)));
    uint64_t other = 0xffff;
    EXPECT(ends(rngauge_battery_run_seeded(battery, make, &other), RNGAUGE_ERROR, "another generator"));
    rngauge_report_free(shards[0]);
    rngauge_report_free(shards[1]);
    rngauge_report_free(whole);
    rngauge_battery_free(battery);
}

static void batteries_and_statistics(void) {
    size_t count = 0;
    rngauge_source *source = rngauge_source_u64(xoshiro_next, fresh());
    for (const char *name; (name = rngauge_battery_name(count)); count++) {
        rngauge_battery *battery = rngauge_battery_new(name);
        EXPECT(rngauge_battery_without(battery, "nonesuch") == 0);
        EXPECT(ends(rngauge_battery_run(battery, source), RNGAUGE_ERROR, "`nonesuch`"));
        rngauge_battery_free(battery);
    }
    EXPECT(count >= 13);
    rngauge_battery *sized[] = {rngauge_battery_rabbit(1 << 12), rngauge_battery_alphabit(1 << 12),
                                rngauge_battery_nist(2, 20000), rngauge_battery_open_ended(1 << 12)};
    for (size_t i = 0; i < 4; i++) {
        EXPECT(rngauge_battery_false_alarm_rate(sized[i], 1e-6) == 0);
        EXPECT(ends(rngauge_battery_run(sized[i], source), RNGAUGE_PASS, "1e-6"));
        EXPECT(rngauge_battery_on_progress(sized[i], cancel, &x) == 0);
    }
    rngauge_source_free(source);
    source = rngauge_source_u64(narrow, fresh());
    EXPECT(ends(rngauge_battery_run(sized[0], source), RNGAUGE_INCONCLUSIVE, "cancelled"));
    for (size_t i = 0; i < 4; i++) rngauge_battery_free(sized[i]);

    rngauge_battery *battery = rngauge_battery_new("smoke");
    EXPECT(rngauge_battery_only(battery, "1") == 0);
    rngauge_report *report = rngauge_battery_run(battery, source);
    const rngauge_statistic *first = rngauge_report_statistic(report, 0);
    EXPECT(first->test_number == 1 && first->failed && strstr(first->test, "bit-frequency"));
    EXPECT(first->p_right == 0 && first->p_left == 1 && first->ln_p_right < -1000 && first->value > 0);
    EXPECT(first->ln_p_left == 0 && strstr(rngauge_report_details(report), first->name));
    count = rngauge_report_statistics(report);
    EXPECT(rngauge_report_statistic(report, count - 1) && !rngauge_report_statistic(report, count));
    rngauge_report_free(report);
    EXPECT(rngauge_battery_allow_failure(battery, "1") == 0);
    EXPECT(ends(rngauge_battery_run(battery, source), RNGAUGE_PASS, "as allowed"));
    rngauge_battery_free(battery);
    rngauge_source_free(source);
}

static int64_t signed_die(void *state) { return (int64_t)die(state) - 3; }
static double real_die(void *state) { return (double)die(state); }
static double exponential(void *state) { return -log1p(-unit(state)) / 3; }
static double cdf(void *state, double at) { return (void)state, at < 0 ? 0 : -expm1(-3 * at); }
static double density(void *state, double at) { return (void)state, exp(-3 * at); }
static void swap(size_t *a, size_t *b) {
    size_t old = *a;
    *a = *b, *b = old;
}
static void shuffle(void *state, size_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) swap(items + i, items + xoshiro_next(state) % (i + 1));
}
static void sattolo(void *state, size_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) swap(items + i, items + xoshiro_next(state) % i);
}

static void checks(void) {
    rngauge_options *o = rngauge_options_new();
    EXPECT(rngauge_options_draws(o, 20000) == 0 && rngauge_options_false_alarm_rate(o, 1e-8) == 0);
    uint64_t even = ~(uint64_t)1;
    EXPECT(ends(rngauge_check_streams(o, create, xoshiro_next, free, NULL), RNGAUGE_PASS, "1e-8"));
    EXPECT(ends(rngauge_check_streams(o, create, xoshiro_next, free, &even), RNGAUGE_FAIL, ""));
    EXPECT(ends(rngauge_check_streams(o, create_nothing, xoshiro_next, free, NULL), RNGAUGE_ERROR,
                "null pointer for stream"));
    EXPECT(ends(rngauge_check_range(o, -2, 3, signed_die, fresh()), RNGAUGE_PASS, ""));
    EXPECT(ends(rngauge_check_range(o, -2, 4, signed_die, fresh()), RNGAUGE_FAIL, ""));
    EXPECT(ends(rngauge_check_range_u64(o, 1, 6, die, fresh()), RNGAUGE_PASS, ""));
    EXPECT(ends(rngauge_check_range_u64(o, 6, 1, die, fresh()), RNGAUGE_ERROR, "range"));
    EXPECT(ends(rngauge_check_shuffle(o, 5, shuffle, fresh()), RNGAUGE_PASS, ""));
    EXPECT(ends(rngauge_check_shuffle(o, 5, sattolo, fresh()), RNGAUGE_FAIL, ""));
    EXPECT(ends(rngauge_check_unit_double(o, unit, fresh()), RNGAUGE_PASS, "53 bits"));
    EXPECT(ends(rngauge_check_unit_double(o, exponential, fresh()), RNGAUGE_FAIL, ""));
    EXPECT(rngauge_options_interval(o, "[0,1]") == 0);
    EXPECT(rngauge_options_interval(o, "[0,2]") == RNGAUGE_ERROR && last_error_has("[0,2]"));
    EXPECT(ends(rngauge_check_unit_float(o, single, fresh()), RNGAUGE_PASS, "24 bits"));
    EXPECT(ends(rngauge_check_law(o, "exponential(3)", exponential, fresh()), RNGAUGE_PASS, ""));
    EXPECT(ends(rngauge_check_law(o, "exponential(2)", exponential, fresh()), RNGAUGE_FAIL, ""));
    EXPECT(ends(rngauge_check_law(o, "discrete-uniform(1,6)", real_die, fresh()), RNGAUGE_PASS, ""));
    EXPECT(ends(rngauge_check_law(o, "gauss(0,1)", unit, fresh()), RNGAUGE_ERROR, "normal"));
    EXPECT(ends(rngauge_check_cdf(o, cdf, exponential, fresh()), RNGAUGE_PASS, ""));
    EXPECT(ends(rngauge_check_cdf(o, cdf, unit, fresh()), RNGAUGE_FAIL, ""));
    EXPECT(ends(rngauge_check_density(o, 0, INFINITY, density, exponential, &x), RNGAUGE_PASS, ""));
    EXPECT(ends(rngauge_check_density(o, 0, 1, density, unit, fresh()), RNGAUGE_FAIL, ""));
    rngauge_options_free(o);
}

static int64_t count_up(void *calls) { return (*(int64_t *)calls)++ % 6; }

static void allowances(void) {
    rngauge_options *o = rngauge_options_new();
    int64_t calls = 0;
    EXPECT(rngauge_options_max_calls(o, 3000) == 0);
    EXPECT(ends(rngauge_check_range(o, 0, 5, count_up, &calls), RNGAUGE_FAIL, "") && calls <= 3000);
    EXPECT(rngauge_options_allow_failure(o, NULL) == RNGAUGE_ERROR);
    EXPECT(rngauge_options_allow_failure(o, "independence") == 0 && (calls = 0, 1));
    EXPECT(ends(rngauge_check_range(o, 0, 5, count_up, &calls), RNGAUGE_PASS, "") && calls == 3000);
    rngauge_options_free(o);

    /* The distribution functions for the rates 3 and 2 differ by at most 4/27. */
    o = rngauge_options_new();
    EXPECT(rngauge_options_draws(o, 20000) == 0 && rngauge_options_tolerance(o, 0.16) == 0);
    rngauge_report *report = rngauge_check_law(o, "exponential(2)", exponential, fresh());
    EXPECT(rngauge_report_misfit(report) > 4.0 / 27 && rngauge_report_misfit(report) < 0.25);
    EXPECT(ends(report, RNGAUGE_PASS, "") && rngauge_options_tolerance(o, 0.05) == 0);
    EXPECT(ends(rngauge_check_law(o, "exponential(2)", exponential, fresh()), RNGAUGE_FAIL, ""));
    EXPECT(rngauge_options_tolerance(o, 2) == 0);
    report = rngauge_check_unit_double(o, unit, fresh());
    EXPECT(isnan(rngauge_report_misfit(report)) && ends(report, RNGAUGE_ERROR, "tolerance"));
    EXPECT(isnan(rngauge_report_misfit(NULL)));
    rngauge_options_free(o);
}

/* A device that fails at its call number `fuse`, and must not be called again. */
static long fuse;
static uint64_t device(void *state) {
    EXPECT(fuse > 0);
    if (--fuse == 0) rngauge_callback_error("unplugged");
    return fuse ? xoshiro_next(state) : 0;
}
static double device_unit(void *state) { return (double)(device(state) >> 11) * 0x1p-53; }
static double device_cdf(void *state, double at) { return device(state), cdf(state, at); }
static size_t device_fill(void *state, void *buffer, size_t size) {
    return device(state), xoshiro_fill(state, buffer, size);
}
static void device_shuffle(void *state, size_t *items, size_t count) {
    device(state), shuffle(state, items, count);
}
static uint64_t broken(void *state) { return rngauge_callback_error("unplugged"), (void)state, 0; }
static rngauge_source *make_broken(void *context, uint64_t seed) {
    rngauge_source *source = rngauge_source_u64(broken, create(context, seed));
    EXPECT(rngauge_source_own(source, free) == 0);
    return source;
}

static int unplugged(rngauge_report *report) { return ends(report, RNGAUGE_ERROR, "unplugged"); }

static void errors_in_callbacks(void) {
    for (long calls = 1; calls < 100000; calls *= 30) {
        EXPECT((fuse = calls) && unplugged(run(rngauge_source_u64(device, fresh()))));
        EXPECT((fuse = calls) && unplugged(run(rngauge_source_double(0, device_unit, fresh()))));
        EXPECT((fuse = calls) && unplugged(rngauge_check_unit_double(NULL, device_unit, fresh())));
        EXPECT((fuse = calls) && unplugged(rngauge_check_law(NULL, "uniform(0,1)", device_unit, &x)));
        EXPECT((fuse = calls) && unplugged(rngauge_check_shuffle(NULL, 5, device_shuffle, &x)));
        EXPECT((fuse = calls) && unplugged(rngauge_check_streams(NULL, create, device, free, NULL)));
    }
    EXPECT((fuse = 2) && unplugged(rngauge_check_cdf(NULL, device_cdf, exponential, fresh())));
    EXPECT((fuse = 2) && unplugged(run(rngauge_source_buffer(device_fill, fresh()))));

    rngauge_battery *battery = brief();
    rngauge_source *source = rngauge_source_u64(device, fresh());
    EXPECT(rngauge_battery_threads(battery, 3) == 0);
    EXPECT((fuse = 100000) && unplugged(rngauge_battery_run(battery, source)));
    EXPECT(unplugged(run(source)) && last_error_has("unplugged"));
    EXPECT(unplugged(rngauge_battery_run_seeded(battery, make_broken, NULL)));
    rngauge_battery_free(battery);

    /* Outside a run it means nothing. */
    source = rngauge_source_u64(xoshiro_next, fresh());
    rngauge_callback_error(NULL);
    EXPECT(ends(run(source), RNGAUGE_PASS, ""));
}

static void portable_generators(void) {
    rngauge_rng rng, copy;
    /* The C++ standard requires this of the 10000th output. */
    EXPECT(rngauge_rng_init(&rng, "mt19937", 5489) == 0);
    for (int i = 1; i < 10000; i++) rngauge_rng_u32(&rng);
    EXPECT(rngauge_rng_u32(&rng) == 4123659995u);
    /* Brent's xorgens 3.05. */
    EXPECT(rngauge_rng_init(&rng, "xor4096-32", 1) == 0 && rngauge_rng_u32(&rng) == 653022955);
    EXPECT(rngauge_rng_double32(&rng) == 2724349216 * 0x1p-32);
    EXPECT(rngauge_rng_init(&rng, "xor4096-64", 1) == 0);
    copy = rng;
    EXPECT(rngauge_rng_u64(&rng) == 13282407956253574712u);
    EXPECT(rngauge_rng_double52(&rng) == (double)(7557322358563246340u >> 12) * 0x1p-52);

    /* Box and Muller's pair from those two words, of which a saved state keeps the second. */
    double radius = sqrt(-2 * log(1 - (double)(13282407956253574712u >> 11) * 0x1p-53));
    double angle = 8 * atan(1) * (double)(7557322358563246340u >> 11) * 0x1p-53;
    EXPECT(fabs(rngauge_rng_normal(&copy) - radius * cos(angle)) < 1e-14);
    FILE *file = tmpfile();
    EXPECT(fwrite(&copy, sizeof copy, 1, file) == 1 && fseek(file, 0, SEEK_SET) == 0);
    EXPECT(fread(&rng, sizeof rng, 1, file) == 1 && fclose(file) == 0);
    EXPECT(fabs(rngauge_rng_normal(&rng) - radius * sin(angle)) < 1e-14);
    EXPECT(rngauge_rng_u64(&rng) == 14991082624209354397u);
    EXPECT(ends(run(rngauge_source_rng(&rng)), RNGAUGE_PASS, "xor4096-64"));

    EXPECT(rngauge_rng_init(&rng, "nonesuch", 1) == RNGAUGE_ERROR && last_error_has("mt19937"));
    EXPECT(isnan(rngauge_rng_normal(&rng)) && last_error_has("not been initialised"));
    EXPECT(rngauge_source_rng(&rng) == NULL);
}

static void bad_arguments(void) {
    const char *null = "null pointer";
    rngauge_source *source = rngauge_source_u64(xoshiro_next, fresh());
    rngauge_battery *battery = brief();
    EXPECT(*rngauge_last_error() == 0 && *rngauge_version() != 0);
    EXPECT(ends(rngauge_run("nonesuch", source), RNGAUGE_ERROR, "smoke") && last_error_has("smoke"));
    EXPECT(!rngauge_battery_new("nonesuch") && rngauge_battery_seed(NULL, 1) == RNGAUGE_ERROR);
    EXPECT(ends(rngauge_battery_run(NULL, source), RNGAUGE_ERROR, "`nonesuch`"));
    EXPECT(ends(run(rngauge_source_file("no-such-file")), RNGAUGE_ERROR, "no-such-file"));
    EXPECT(ends(run(rngauge_source_range(3, 3, die, &x)), RNGAUGE_ERROR, "not below"));
    EXPECT(ends(run(rngauge_source_double(54, unit, &x)), RNGAUGE_ERROR, "not 54"));
    EXPECT(ends(rngauge_report_from_json("{"), RNGAUGE_ERROR, "not a rngauge report"));

    EXPECT(ends(rngauge_run(NULL, source), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_run("smoke", NULL), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_battery_run_seeded(battery, NULL, NULL), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_check_streams(NULL, create, NULL, free, NULL), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_check_range(NULL, 1, 6, NULL, NULL), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_check_shuffle(NULL, 5, NULL, NULL), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_check_law(NULL, NULL, unit, &x), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_report_from_json(NULL), RNGAUGE_ERROR, null));
    rngauge_report *none[] = {NULL};
    EXPECT(ends(rngauge_report_merge(NULL, 2), RNGAUGE_ERROR, null));
    EXPECT(ends(rngauge_report_merge(none, 1), RNGAUGE_ERROR, null));
    EXPECT(!rngauge_source_u64(NULL, NULL) && !rngauge_source_u32(NULL, NULL));
    EXPECT(!rngauge_source_bits(8, NULL, NULL) && !rngauge_source_range(0, 5, NULL, NULL));
    EXPECT(!rngauge_source_double(0, NULL, NULL) && !rngauge_source_buffer(NULL, NULL));
    EXPECT(!rngauge_source_bytes(NULL, 8) && !rngauge_source_file(NULL) && !rngauge_source_rng(NULL));
    EXPECT(rngauge_source_own(source, NULL) && rngauge_source_label(NULL, "") && last_error_has(null));
    EXPECT(rngauge_battery_only(battery, NULL) && rngauge_battery_checkpoint(battery, NULL));
    EXPECT(rngauge_battery_on_progress(battery, NULL, NULL) && rngauge_options_draws(NULL, 1000));
    EXPECT(rngauge_rng_init(NULL, "mt19937", 1) && rngauge_rng_u64(NULL) == 0);
    EXPECT(rngauge_verdict(NULL) == RNGAUGE_ERROR && *rngauge_report_error(NULL));
    EXPECT(*rngauge_report_text(NULL) && rngauge_report_bytes(NULL) == 0);
    EXPECT(rngauge_report_statistics(NULL) == 0 && !rngauge_report_statistic(NULL, 0));
    rngauge_source_free(NULL);
    rngauge_battery_free(NULL);
    rngauge_options_free(NULL);
    rngauge_report_free(NULL);
    rngauge_source_free(source);
    rngauge_battery_free(battery);
}

int main(void) {
    bad_arguments();
    sources();
    seeded_runs();
    batteries_and_statistics();
    checks();
    allowances();
    errors_in_callbacks();
    portable_generators();
    return 0;
}
