// The length and the positions are assumed: see bu91510.h.
#include "bu91510.h"

enum {
    ADDRESS = 0x41,
    FC_98_HZ = 4, // fosc / 3072
};

void bu91510_update(bu91510_t *lcd) {
    ccb_transfer_t transfers[BU91510_TRANSFERS] = {0};
    ccb_put_display(&transfers[0], lcd->pins, 1, 52);
    ccb_put_zeros(&transfers[0], 7);
    ccb_put_zeros(&transfers[0], 3); // P0 to P2: no ports
    ccb_put_zeros(&transfers[0], 2); // DR, DT: 1/3 bias, 1/4 duty
    ccb_put_msb_first(&transfers[0], FC_98_HZ, 3);
    ccb_put_zeros(&transfers[0], 3); // OC, SC, BU: the internal oscillator, segments on, no power saving

    ccb_put_display(&transfers[1], lcd->pins, 53, 112);
    ccb_put_zeros(&transfers[1], 10); // PG1 to PG6 and PF0 to PF3, for the PWM

    ccb_put_display(&transfers[2], lcd->pins, 113, 164);
    ccb_put_zeros(&transfers[2], 18); // W10 to W35, its duties

    ccb_put_display(&transfers[3], lcd->pins, 165, 216);
    ccb_put_zeros(&transfers[3], 18); // W40 to W65

    ccb_update_all(lcd->port, ADDRESS, transfers, lcd->sent);
}
