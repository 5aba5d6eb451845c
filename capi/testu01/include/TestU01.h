/* TestU01's calling interface for batteries, on rngauge.
 *
 *     cc mine.c $(pkg-config --cflags --libs rngauge-testu01)
 *
 * Whatever these headers do not declare is left out. An error, such as a null pointer or a missing
 * file, prints a message and ends the program with status 1.
 */
#ifndef RNGAUGE_TESTU01_H
#define RNGAUGE_TESTU01_H

#include "bbattery.h"
#include "gdef.h"
#include "gofw.h"
#include "scomp.h"
#include "swrite.h"
#include "unif01.h"
#include "util.h"

#endif
