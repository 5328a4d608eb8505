// Why an input could not be used: one message that names the file, the place and the cause.
#pragma once

#include "sim/support/common.h"

#include <stdarg.h>

typedef struct {
    char message[1024];
} failure_t;

// Words the failure. The arguments may include failure->message, to put a place in front of a cause.
void failure_set(failure_t *failure, const char *format, ...) PRINTF_LIKE(2);
void failure_word(failure_t *failure, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

// The same as an expression that is false, for `return fail(...)`. A macro, so that analysers see the value.
#define fail(...) (failure_set(__VA_ARGS__), failed())
static inline bool failed(void) {
    return false;
}

// calloc that words its own failure.
void *allocate(size_t count, size_t size, failure_t *failure);

// Makes room for item number `count` in a growing array. Returns the array, which may have moved, or NULL
// with the old one left as it was.
void *grow(void *items, size_t count, size_t *capacity, size_t item_size, failure_t *failure);
