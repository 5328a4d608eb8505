// What the diagnosis of a CCB chip tells those who are still looking for the right chip.
#pragma once

#include "sim/chip.h"

// The transfers that would have had the chip's address and one of its lengths, but for a known mistake. 0 on
// another bus.
long ccb_near_misses(const chip_t *chip);
