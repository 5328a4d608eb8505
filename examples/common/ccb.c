#include "ccb.h"

#include <string.h>

enum { COMMONS = 4, KEY_ADDRESS = 0x43, KEY_BYTES = 4, KEYS = 30 };

void ccb_put_bit(ccb_transfer_t *transfer, bool bit) {
    if (bit)
        transfer->bytes[transfer->bits / 8] |= (uint8_t)(1U << transfer->bits % 8);
    transfer->bits++;
}

void ccb_put_zeros(ccb_transfer_t *transfer, int count) {
    transfer->bits = (uint8_t)(transfer->bits + count);
}

void ccb_put_lsb_first(ccb_transfer_t *transfer, unsigned value, int width) {
    for (int bit = 0; bit < width; bit++)
        ccb_put_bit(transfer, value >> bit & 1);
}

void ccb_put_msb_first(ccb_transfer_t *transfer, unsigned value, int width) {
    for (int bit = width - 1; bit >= 0; bit--)
        ccb_put_bit(transfer, value >> bit & 1);
}

void ccb_put_display(ccb_transfer_t *transfer, const uint8_t *pins, int first, int last) {
    for (int bit = first - 1; bit < last; bit++)
        ccb_put_bit(transfer, pins[bit / COMMONS] >> bit % COMMONS & 1);
}

void ccb_update(const ccb_port_t *port, uint8_t address, const ccb_transfer_t *transfer,
                ccb_transfer_t *sent) {
    if (memcmp(transfer, sent, sizeof *sent) == 0)
        return;
    port->exchange(address);
    port->enable(true);
    for (int i = 0; i < transfer->bits / 8; i++)
        port->exchange(transfer->bytes[i]);
    port->enable(false); // the chip latches on this edge
    *sent = *transfer;
}

void ccb_update_all(const ccb_port_t *port, uint8_t address, ccb_transfer_t transfers[4],
                    ccb_transfer_t sent[4]) {
    for (unsigned dd = 4; dd-- > 0;) {
        ccb_put_msb_first(&transfers[dd], dd, 2);
        ccb_update(port, address, &transfers[dd], &sent[dd]);
    }
}

// KD1 to KD30 come first. The bit after them says that the chip is saving power.
uint32_t ccb_read_keys(const ccb_port_t *port) {
    port->exchange(KEY_ADDRESS);
    port->enable(true);
    uint32_t bits = 0;
    for (int i = 0; i < KEY_BYTES; i++)
        bits |= (uint32_t)port->exchange(0) << 8 * i;
    port->enable(false);
    return bits & (CCB_KEY(KEYS + 1) - 1);
}
