/* The TestU01 interface of rngauge has nothing of this module, so a program that uses it fails to
 * build. The header is here for those that only include it. */
#include "unif01.h"
