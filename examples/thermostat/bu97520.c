// Every field goes MSB first. The positions are assumed: see bu97520.h.
#include "bu97520.h"

enum {
    ADDRESS = 0x42,
    KM_30_KEYS = 0,
    FC_98_HZ = 4,  // fosc / 6144
    PF_293_HZ = 8, // fosc / 2048
    BU_NORMAL = 0,
};

static void put_controls(ccb_transfer_t *transfer, const bu97520_t *lcd) {
    ccb_put_display(transfer, lcd->pins, 1, 72);
    ccb_put_zeros(transfer, 5);
    ccb_put_msb_first(transfer, KM_30_KEYS, 3);
    ccb_put_msb_first(transfer, lcd->pwm_count, 3); // P0 to P2
    ccb_put_zeros(transfer, 3);                     // FL, DR, DT: line inversion, 1/3 bias, 1/4 duty
    ccb_put_msb_first(transfer, FC_98_HZ, 3);
    ccb_put_zeros(transfer, 2); // OC, SC: the internal oscillator, segments on
    ccb_put_msb_first(transfer, BU_NORMAL, 3);
}

static void put_duties(ccb_transfer_t *transfer, const uint8_t *three) {
    ccb_put_zeros(transfer, 10);
    for (int i = 0; i < 3; i++)
        ccb_put_msb_first(transfer, three[i], 8);
}

void bu97520_update(bu97520_t *lcd) {
    ccb_transfer_t transfers[BU97520_TRANSFERS] = {0};
    put_controls(&transfers[0], lcd);

    ccb_put_display(&transfers[1], lcd->pins, 73, 156);
    ccb_put_zeros(&transfers[1], 6); // PG1 to PG6: PWM, not general-purpose
    ccb_put_msb_first(&transfers[1], PF_293_HZ, 4);

    ccb_put_display(&transfers[2], lcd->pins, 157, 216);
    put_duties(&transfers[2], &lcd->pwm[0]);

    ccb_put_display(&transfers[3], lcd->pins, 217, 276);
    put_duties(&transfers[3], &lcd->pwm[3]);

    ccb_update_all(lcd->port, ADDRESS, transfers, lcd->sent);
}
