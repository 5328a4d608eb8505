// Bounded strings, and matching the names that people type.
#pragma once

#include "sim/support/common.h"

// A short string returned by value, to be used in place: printf("%s", time_label(t).text).
typedef struct {
    char text[96];
} label_t;

label_t label(const char *format, ...) PRINTF_LIKE(1);

// These cut what does not fit, at a whole UTF-8 character, and always end the string.
void text_copy(char *buffer, size_t size, const char *text);
void text_format(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);
void text_append(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);

// Appends `item`, after ", " unless the list is empty.
void text_list(char *buffer, size_t size, const char *item);

// Equal but for ASCII letter case.
bool same_name(const char *a, const char *b);
bool has_suffix(const char *text, const char *suffix);

// Cuts white space off both ends, in place.
char *text_trim(char *text);

// Finds the known name that a misspelt one most likely meant: offer each, then read the hint.
typedef struct {
    const char *typed;
    label_t best;
    size_t distance;
} spelling_t;

void spelling_offer(spelling_t *spelling, const char *known);
// " (did you mean X?)", or nothing when no name is close.
label_t spelling_hint(const spelling_t *spelling);
