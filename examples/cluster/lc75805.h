// A driver for onsemi's LC75805 at 1/4 duty, with its 48 LED outputs and their seven PWM channels.
#pragma once

#include "ccb.h"

enum { LC75805_PINS = 35, LC75805_LEDS = 48, LC75805_CHANNELS = 7, LC75805_BRIGHTEST = 127 };

typedef struct {
    bool lit;
    uint8_t channel; // from 1; 0 is full brightness with no PWM
} lc75805_led_t;

// Set the port and the members that you need, leave the rest zero, and call lc75805_update().
typedef struct {
    const ccb_port_t *port;
    uint8_t pins[LC75805_PINS];           // pins[0] is S1, and its bit 0 is COM1
    lc75805_led_t leds[LC75805_LEDS];     // leds[0] is LD1
    uint8_t brightness[LC75805_CHANNELS]; // a channel is on for brightness + 1 of 128 parts

    ccb_transfer_t sent_display, sent_channels, sent_leds;
} lc75805_t;

// Sends the transfers that have changed. The chip has no reset, so hold INH low from power-on until 10 us
// after the first call.
void lc75805_update(lc75805_t *lcd);
