/* One run of a queue with one server, as a row for `rngauge compare`: see docs/simulations.md. */
#define _XOPEN_SOURCE 700
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CUSTOMERS = 500 };

static double exponential(double mean) { return -mean * log(1.0 - drand48()); }

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: queue MEAN_SERVICE_TIME SEED\n");
        return 2;
    }
    const double service = strtod(argv[1], NULL);
    const unsigned long seed = strtoul(argv[2], NULL, 10);
    /* Neighbouring seeds give drand48 related streams, so they are scrambled first. */
    unsigned long long mixed = seed * 0x9e3779b97f4a7c15ULL;
    mixed = (mixed ^ (mixed >> 32)) * 0xbf58476d1ce4e5b9ULL;
    srand48((long)(mixed >> 33));

    double wait = 0.0, total = 0.0, longest = 0.0;
    int served_at_once = 0;
    for (int customer = 0; customer < CUSTOMERS; customer++) {
        wait += exponential(service);
        wait = fmax(0.0, wait - exponential(1.0));
        total += wait;
        longest = fmax(longest, wait);
        served_at_once += wait == 0.0;
    }
    printf("seed,mean_wait,longest_wait,served_at_once\n");
    printf("%lu,%g,%g,%d\n", seed, total / CUSTOMERS, longest, served_at_once);
    return 0;
}
