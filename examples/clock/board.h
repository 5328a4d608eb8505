// What the clock needs of its board.
#pragma once

#include "ccb.h"

extern const ccb_port_t board_lcd_port;

void board_init(void);
void board_wait_for_half_second(void); // until the next one begins
