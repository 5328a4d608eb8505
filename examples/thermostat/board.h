// What the thermostat needs of its board.
#pragma once

#include "ccb.h"

extern const ccb_port_t board_lcd_port;

void board_init(void);
uint32_t board_millis(void);
void board_delay(uint32_t milliseconds);
bool board_keys_waiting(void); // the chip holds SDO low
