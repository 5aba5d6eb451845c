/* Linear complexity, for the TestU01 interface of rngauge. */
#ifndef RNGAUGE_SCOMP_H
#define RNGAUGE_SCOMP_H

#include "unif01.h"

#ifdef __cplusplus
extern "C" {
#endif

/* It can be passed, but holds no results. */
typedef struct scomp_Res scomp_Res;
scomp_Res *scomp_CreateRes(void);
void scomp_DeleteRes(scomp_Res *res);

/* Prints the test of n bits, at least 160, which are the s after the r leading ones of each word.
 * N must be 1, and res may be NULL. */
void scomp_LinearComp(unif01_Gen *gen, scomp_Res *res, long N, long n, int r, int s);

#ifdef __cplusplus
}
#endif

#endif
