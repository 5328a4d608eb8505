// The meter on segsim's board, with the I2C master at 400 kHz.
#include "board.h"

#include <segsim_board.h>

void board_init(void) {
    segsim_board_i2c_begin(400e3);
}

void board_delay(uint32_t milliseconds) {
    segsim_board_delay(milliseconds * SEGSIM_MS);
}

bool board_i2c_write(uint8_t address, const uint8_t *bytes, size_t count) {
    return segsim_board_i2c_write(address, bytes, count, true);
}

// The board has no converter. This stands in for an input that climbs from 1 V, 0.25 V a reading, and comes
// back.
unsigned board_read_millivolts(void) {
    enum { LOWEST = 1000, STEP = 250, STEPS = 34 };
    static unsigned readings;
    unsigned phase = readings++ % (2 * STEPS);
    return LOWEST + STEP * (phase < STEPS ? phase : 2 * STEPS - phase);
}
