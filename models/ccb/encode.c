#include "models/ccb/encode.h"

#include "models/ccb/cells.h"

#include <string.h>

void ccb_encode(const ccb_description_t *chip, const ccb_layout_t *layout, const uint8_t *cells,
                uint8_t *payload) {
    int in_use = ccb_display_bits(chip, (int)ccb_setting(chip, cells, &chip->duty));
    for (const ccb_run_t *run = layout->runs; run < layout->runs + layout->run_count; run++) {
        memset(payload + run->at, run->kind == RUN_ONES, (size_t)run->length);
        for (int i = 0; run->kind == RUN_CELLS && i < run->length; i++) {
            int cell = run->cell + i;
            if (cell < in_use || cell >= CCB_DISPLAY_CELLS)
                payload[run->at + i] = cells[cell];
        }
    }
    for (int bit = 0; bit < chip->direction_bits; bit++)
        payload[layout->length - 1 - bit] = layout->direction >> bit & 1;
}
