// What the meter needs of its board.
#pragma once

#include "bu97950.h"

void board_init(void);
void board_delay(uint32_t milliseconds);
bu97950_write_t board_i2c_write;
unsigned board_read_millivolts(void); // up to 9999
