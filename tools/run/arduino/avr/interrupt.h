// The AVR's interrupt mask. Its vectors and timers are not modelled: use attachInterrupt().
#pragma once

#include "segsim_board.h"

#define sei() segsim_board_interrupts(true)
#define cli() segsim_board_interrupts(false)
