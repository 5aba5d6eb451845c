/* Generators, for the TestU01 interface of rngauge. */
#ifndef RNGAUGE_UNIF01_H
#define RNGAUGE_UNIF01_H

#include "gdef.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A program may fill one in by itself. As in TestU01, tests of numbers then call GetU01, for one
 * in [0, 1), and tests of bits call GetBits, for 32 of them. */
typedef struct {
    void *state;
    void *param;
    char *name;
    double (*GetU01)(void *param, void *state);
    unsigned long (*GetBits)(void *param, void *state);
    void (*Write)(void *state);
} unif01_Gen;

#define unif01_MASK32 0xffffffffUL
#define unif01_NORM32 4294967296.0
#define unif01_INV32 (1.0 / unif01_NORM32)

/* From a function that gives numbers in [0, 1), or integers below 2^32. The name is copied. Any
 * number of generators may exist at once. */
unif01_Gen *unif01_CreateExternGen01(const char *name, double (*next)(void));
unif01_Gen *unif01_CreateExternGenBits(const char *name, unsigned int (*next)(void));
unif01_Gen *unif01_CreateExternGenBitsL(const char *name, unsigned long (*next)(void));

void unif01_DeleteExternGen01(unif01_Gen *gen);
void unif01_DeleteExternGenBits(unif01_Gen *gen);
void unif01_DeleteExternGenBitsL(unif01_Gen *gen);

/* The next output without its r leading bits: as a fraction, scaled to 0 .. d - 1, or s bits. */
double unif01_StripD(unif01_Gen *gen, int r);
long unif01_StripL(unif01_Gen *gen, int r, long d);
unsigned long unif01_StripB(unif01_Gen *gen, int r, int s);

void unif01_WriteNameGen(unif01_Gen *gen);

#ifdef __cplusplus
}
#endif

#endif
