// Seeded random traffic for one chip: good and bad transfers at any moment of a frame, other devices, keys,
// INH, an external clock that comes and goes, and dips in the supply.
#pragma once

#include "tests/support/rig.h"

typedef struct {
    sample_t *samples; // for the caller to free. All carry LINE_VDD
    size_t count, capacity;
} traffic_t;

// Leaves the rig's chip untouched.
traffic_t traffic_make(rig_t *rig, uint64_t seed, int actions);
