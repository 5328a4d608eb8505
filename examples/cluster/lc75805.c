// The layouts are those of the datasheet's serial data input. Every field goes LSB first, unlike on ROHM's
// parts.
#include "lc75805.h"

enum {
    ADDRESS = 0x87,
    FC_98_HZ = 5,  // fosc / 3072
    PF_293_HZ = 5, // fosc / 1024
    DT_QUARTER = 0,

    // The last three bits say which transfer it is. These read as the datasheet draws them.
    DD_DISPLAY = 1,  // 0 0 1
    DD_CHANNELS = 5, // 1 0 1
    DD_LEDS = 6,     // 1 1 0
};

static void update_display(lc75805_t *lcd) {
    ccb_transfer_t transfer = {0};
    ccb_put_display(&transfer, lcd->pins, 1, 140);
    ccb_put_zeros(&transfer, 8);
    ccb_put_bit(&transfer, 0); // OC: the internal oscillator
    ccb_put_lsb_first(&transfer, FC_98_HZ, 4);
    ccb_put_lsb_first(&transfer, DT_QUARTER, 2);
    ccb_put_bit(&transfer, 0); // SC: segments on
    ccb_put_bit(&transfer, 0); // BU: no power saving
    ccb_put_msb_first(&transfer, DD_DISPLAY, 3);
    ccb_update(lcd->port, ADDRESS, &transfer, &lcd->sent_display);
}

static void update_channels(lc75805_t *lcd) {
    ccb_transfer_t transfer = {0};
    for (int i = 0; i < LC75805_LEDS; i++)
        ccb_put_lsb_first(&transfer, lcd->leds[i].channel, 3); // LnA, LnB, LnC
    ccb_put_lsb_first(&transfer, PF_293_HZ, 4);
    ccb_put_zeros(&transfer, 9);
    ccb_put_msb_first(&transfer, DD_CHANNELS, 3);
    ccb_update(lcd->port, ADDRESS, &transfer, &lcd->sent_channels);
}

static void update_leds(lc75805_t *lcd) {
    ccb_transfer_t transfer = {0};
    for (int i = 0; i < LC75805_LEDS; i++)
        ccb_put_bit(&transfer, lcd->leds[i].lit); // LTn
    ccb_put_zeros(&transfer, 12);
    for (int i = 0; i < LC75805_CHANNELS; i++)
        ccb_put_lsb_first(&transfer, lcd->brightness[i], 7); // Wn0 to Wn6
    ccb_put_msb_first(&transfer, DD_LEDS, 3);
    ccb_update(lcd->port, ADDRESS, &transfer, &lcd->sent_leds);
}

void lc75805_update(lc75805_t *lcd) {
    update_display(lcd);
    update_channels(lcd);
    update_leds(lcd);
}
