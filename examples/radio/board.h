// What the radio needs of its board. To move it to a real one, rewrite board.c.
#pragma once

#include "ccb.h"

extern const ccb_port_t board_lcd_port;

void board_init(void);
uint32_t board_millis(void);
bool board_keys_waiting(void);           // the chip holds SDO low
void board_sleep(uint32_t milliseconds); // or less, if that begins
