// Lists of names as a datasheet writes them: "D1..D120 0*10 KM0..KM2 FL", "W16..W10", "L1A..L48C".
#pragma once

#include "models/ccb/description.h"

enum { NAME_SIZE = 8 };

typedef struct {
    int count;
    char name[CCB_MAX_LENGTH][NAME_SIZE];
} names_t;

// Expands ranges and repeats. The failure has the cause but no place.
bool names_expand(const char *text, names_t *names, failure_t *failure);

// The number in a name made of `prefix` and digits alone, or -1.
int name_number(const char *name, const char *prefix);
