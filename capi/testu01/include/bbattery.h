/* Batteries, for the TestU01 interface of rngauge. */
#ifndef RNGAUGE_BBATTERY_H
#define RNGAUGE_BBATTERY_H

#include "unif01.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The statistics of the latest battery, from index 0, and at most 4096 of them. */
extern int bbattery_NTests;
extern double bbattery_pVal[];
extern char *bbattery_TestNames[];

/* Each prints a summary. The generator is called on the caller's thread alone, and up to 150,000
 * times more than the tests need, except by Alphabit. */
void bbattery_SmallCrush(unif01_Gen *gen);
void bbattery_Crush(unif01_Gen *gen);
void bbattery_BigCrush(unif01_Gen *gen);
/* With at most nb bits for a test, from 500 to 2^40. Alphabit takes from each word the s bits that
 * follow the r leading ones. */
void bbattery_Rabbit(unif01_Gen *gen, double nb);
void bbattery_Alphabit(unif01_Gen *gen, double nb, int r, int s);
/* Alphabit for each w of 1, 2, 4, ... up to s, on words that join w of those bits from each of 32/w
 * outputs. Each w has a summary, and bbattery_pVal is left with the last. */
void bbattery_BlockAlphabit(unif01_Gen *gen, double nb, int r, int s);

/* Test i runs rep[i] times. So the array has 11, 97, 107, 27 or 10 elements. */
void bbattery_RepeatSmallCrush(unif01_Gen *gen, int rep[]);
void bbattery_RepeatCrush(unif01_Gen *gen, int rep[]);
void bbattery_RepeatBigCrush(unif01_Gen *gen, int rep[]);
void bbattery_RepeatRabbit(unif01_Gen *gen, double nb, int rep[]);
void bbattery_RepeatAlphabit(unif01_Gen *gen, double nb, int r, int s, int rep[]);
void bbattery_RepeatBlockAlphabit(unif01_Gen *gen, double nb, int r, int s, int rep[], int w);

/* Every test reads from the start: text with numbers in [0, 1) for SmallCrush, and big-endian words
 * for the others. */
void bbattery_SmallCrushFile(const char *filename);
void bbattery_RabbitFile(const char *filename, double nb);
void bbattery_AlphabitFile(const char *filename, double nb);
void bbattery_BlockAlphabitFile(const char *filename, double nb);

#ifdef __cplusplus
}
#endif

#endif
