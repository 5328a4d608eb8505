// A driver for ROHM's BU91510 at 1/4 duty and 1/3 bias, with every pin as a segment.
//
// THE LAYOUT IS ASSUMED. The fields come from the datasheet's text, but the length of a transfer and their
// positions in it are reasoned from related parts, and have not been tried on silicon. Compare them with the
// datasheet's figures before you use this on a board.
#pragma once

#include "ccb.h"

enum { BU91510_PINS = 54, BU91510_TRANSFERS = 4 };

// Set the port and the pins, leave the rest zero, and call bu91510_update().
typedef struct {
    const ccb_port_t *port;
    uint8_t pins[BU91510_PINS]; // pins[0] is S1, and its bit 0 is COM1

    ccb_transfer_t sent[BU91510_TRANSFERS];
} bu91510_t;

// Sends the transfers that have changed.
void bu91510_update(bu91510_t *lcd);
