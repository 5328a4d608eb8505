// Decimal numbers in the body of a capture, where there are millions: read quickly, and kept exact.
#pragma once

#include "sim/capture/words.h"
#include "sim/support/units.h"

enum { NUMERAL_DIGITS = 18 }; // later ones are dropped

// digits * 10^exponent
typedef struct {
    int64_t digits;
    int exponent;
} numeral_t;

extern const int64_t powers_of_ten[NUMERAL_DIGITS + 1];

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

// Takes "-1.5e-3" or "1,5" if `point` is a comma; a full stop always serves. Returns what follows, or NULL if
// there is no number. Eight bytes must be readable past its end.
const char *numeral_scan(const char *text, char point, numeral_t *number);

// The number of `unit`s, which is in picoseconds, to the nearest picosecond. False if it is past PS_LIMIT.
bool numeral_to_time(numeral_t number, numeral_t unit, ps_t *time);

// False if it is no voltage that a probe could have seen.
bool numeral_to_volts(numeral_t number, float *volts);

// "s", "us", "microseconds", ... as a number of picoseconds.
bool time_unit_from_name(const char *name, numeral_t *unit);

// The time from one sample to the next.
numeral_t sample_period(double hertz);
