/* Errors, memory and files, for the TestU01 interface of rngauge. */
#ifndef RNGAUGE_UTIL_H
#define RNGAUGE_UTIL_H

#include "gdef.h"

static inline void rngauge_util_say(const char *kind, const char *message, const char *file, int line) {
    printf("\n%s in file %s on line %d\n%s\n", kind, file, line, message);
}

/* An error prints its message, and ends the program with status 1. */
#define util_Error(S) { rngauge_util_say("ERROR", S, __FILE__, __LINE__); exit(EXIT_FAILURE); }
#define util_Assert(Assertion, S) if (!(Assertion)) util_Error(S)
#define util_Warning(Condition, S) if (Condition) { rngauge_util_say("WARNING", S, __FILE__, __LINE__); }

#define util_Max(x, y) ((x) > (y) ? (x) : (y))
#define util_Min(x, y) ((x) < (y) ? (x) : (y))

/* As the standard functions, except that a failure is an error. */
static inline void *util_Realloc(void *memory, size_t size) {
    memory = realloc(memory, size);
    util_Assert(memory || !size, "out of memory");
    return memory;
}

static inline void *util_Malloc(size_t size) { return util_Realloc(NULL, size); }

static inline void *util_Calloc(size_t count, size_t size) {
    void *memory = calloc(count, size);
    util_Assert(memory || !count || !size, "out of memory");
    return memory;
}

static inline FILE *util_Fopen(const char *name, const char *mode) {
    FILE *file = fopen(name, mode);
    if (!file) perror(name);
    util_Assert(file, "a file could not be opened");
    return file;
}

/* These accept NULL, and the first returns it. */
static inline void *util_Free(void *memory) {
    free(memory);
    return NULL;
}

static inline int util_Fclose(FILE *file) { return file ? fclose(file) : 0; }

#endif
