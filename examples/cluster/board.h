// What the instrument cluster needs of its board.
#pragma once

#include "ccb.h"

extern const ccb_port_t board_lcd_port;

void board_init(void);                        // leaves INH low
void board_release_inh(void);                 // once the chip has all its data
void board_wait_until(uint32_t milliseconds); // since reset
