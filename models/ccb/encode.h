// The payload that a driver sends for a layout: the reverse of ccb_layout_latch().
#pragma once

#include "models/ccb/description.h"

// Fills `layout->length` bytes, a bit in each. Display bits that the cells' duty does not use go as zeros.
void ccb_encode(const ccb_description_t *chip, const ccb_layout_t *layout, const uint8_t *cells,
                uint8_t *payload);
