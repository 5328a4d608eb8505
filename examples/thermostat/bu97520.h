// A driver for ROHM's BU97520 at 1/4 duty and 1/3 bias, with its key scan and its PWM outputs.
//
// THE LAYOUT IS ASSUMED. The fields and the length of a transfer come from the datasheet's text, but their
// positions follow the BU91530, and have not been tried on silicon. Compare them with the datasheet's figures
// before you use this on a board.
#pragma once

#include "ccb.h"

enum { BU97520_PINS = 69, BU97520_PWMS = 6, BU97520_TRANSFERS = 4 };

// Set the port and the members that you need, leave the rest zero, and call bu97520_update().
typedef struct {
    const ccb_port_t *port;
    uint8_t pins[BU97520_PINS]; // pins[0] is S1, and its bit 0 is COM1
    uint8_t pwm_count;          // this many pins from S1 on are PWM outputs, not segments
    uint8_t pwm[BU97520_PWMS];  // an output is high for pwm + 1 of 256 parts

    ccb_transfer_t sent[BU97520_TRANSFERS];
} bu97520_t;

// Sends the transfers that have changed.
void bu97520_update(bu97520_t *lcd);
