// The layouts are those of the datasheet's serial data transfer formats. Every field goes MSB first.
#include "bu91530.h"

#include <string.h>

enum {
    ADDRESS = 0x45,
    KM_30_KEYS = 0,
    DT_QUARTER = 2,
    FC_98_HZ = 4,  // fosc / 6144
    PF_293_HZ = 8, // fosc / 2048
    BU_NORMAL = 0,
    BU_ALL_KEYS_WAKE = 7,
};

static void put_controls(ccb_transfer_t *transfer, const bu91530_t *lcd) {
    ccb_put_display(transfer, lcd->pins, 1, 120);
    ccb_put_zeros(transfer, 10);
    ccb_put_msb_first(transfer, KM_30_KEYS, 3);
    ccb_put_msb_first(transfer, lcd->pwm_count, 4); // P0 to P3
    ccb_put_bit(transfer, 0);                       // FL: line inversion
    ccb_put_bit(transfer, 0);                       // DR: 1/3 bias
    ccb_put_msb_first(transfer, DT_QUARTER, 2);
    ccb_put_msb_first(transfer, FC_98_HZ, 4);
    ccb_put_bit(transfer, 0); // OC: the internal oscillator
    ccb_put_bit(transfer, 0); // SC: segments on
    ccb_put_msb_first(transfer, lcd->asleep ? BU_ALL_KEYS_WAKE : BU_NORMAL, 3);
}

static void put_pwm_controls(ccb_transfer_t *transfer, const bu91530_t *lcd) {
    ccb_put_display(transfer, lcd->pins, 121, 240);
    ccb_put_zeros(transfer, 13);
    ccb_put_zeros(transfer, 9); // PG1 to PG9: PWM, not general-purpose
    ccb_put_msb_first(transfer, PF_293_HZ, 4);
    ccb_put_zeros(transfer, 4); // CT0 to CT3: full contrast
}

static void put_duties(ccb_transfer_t *transfer, const bu91530_t *lcd, int first, int last) {
    for (int channel = first; channel <= last; channel++) {
        ccb_put_bit(transfer, 0);
        ccb_put_msb_first(transfer, lcd->pwm[channel - 1], 8);
    }
}

void bu91530_update(bu91530_t *lcd) {
    ccb_transfer_t transfers[BU91530_TRANSFERS] = {0};
    put_controls(&transfers[0], lcd);
    put_pwm_controls(&transfers[1], lcd);

    ccb_put_display(&transfers[2], lcd->pins, 241, 340);
    ccb_put_zeros(&transfers[2], 14);
    put_duties(&transfers[2], lcd, 1, 4);

    ccb_put_display(&transfers[3], lcd->pins, 341, 360);
    ccb_put_zeros(&transfers[3], 85); // display bits that only 1/5 duty has
    put_duties(&transfers[3], lcd, 5, 9);

    ccb_update_all(lcd->port, ADDRESS, transfers, lcd->sent);
}

void bu91530_refresh(bu91530_t *lcd) {
    memset(lcd->sent, 0, sizeof lcd->sent);
    bu91530_update(lcd);
}
