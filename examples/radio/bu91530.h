// A driver for ROHM's BU91530 at 1/4 duty and 1/3 bias, with its key scan and its PWM outputs.
#pragma once

#include "ccb.h"

enum { BU91530_PINS = 90, BU91530_PWMS = 9, BU91530_TRANSFERS = 4 };

// Set the port and the members that you need, leave the rest zero, and call bu91530_update().
typedef struct {
    const ccb_port_t *port;
    uint8_t pins[BU91530_PINS]; // pins[0] is S1, and its bit 0 is COM1
    uint8_t pwm_count;          // this many pins from S1 on are PWM outputs, not segments
    uint8_t pwm[BU91530_PWMS];  // the high time, in 256ths
    bool asleep;                // the glass and the PWM stop; keys still work

    ccb_transfer_t sent[BU91530_TRANSFERS];
} bu91530_t;

// Sends the transfers that have changed.
void bu91530_update(bu91530_t *lcd);

// Sends them all. Do so now and then, and a chip that interference has upset recovers.
void bu91530_refresh(bu91530_t *lcd);
