// The thermostat on segsim's board, with the bus on four ordinary pins. INHb is tied high.
#include "board.h"

#include <segsim_board.h>

enum { SCE_PIN = 7, SCL_PIN = 6, SDI_PIN = 5, SDO_PIN = 4 };

// Every edge is followed by a pause, so that the timing holds however fast the pins are. The longest that the
// chip needs is 1.6 us, for SDO to rise.
static void write_and_pause(int pin, bool level) {
    segsim_board_write(pin, level);
    segsim_board_delay(2 * SEGSIM_US);
}

static void set_enable(bool high) {
    write_and_pause(SCE_PIN, high);
}

static uint8_t exchange(uint8_t byte) {
    unsigned received = 0;
    for (int bit = 0; bit < 8; bit++) {
        segsim_board_write(SCL_PIN, false);
        write_and_pause(SDI_PIN, byte >> bit & 1);
        write_and_pause(SCL_PIN, true);
        received |= (unsigned)segsim_board_read(SDO_PIN) << bit;
    }
    return (uint8_t)received;
}

const ccb_port_t board_lcd_port = {set_enable, exchange};

void board_init(void) {
    segsim_board_mode(SCE_PIN, SEGSIM_OUTPUT);
    segsim_board_mode(SDI_PIN, SEGSIM_OUTPUT);
    segsim_board_mode(SCL_PIN, SEGSIM_OUTPUT);
    segsim_board_mode(SDO_PIN, SEGSIM_INPUT_PULLUP);
    write_and_pause(SCL_PIN, true);
}

uint32_t board_millis(void) {
    return (uint32_t)(segsim_board_now() / SEGSIM_MS);
}

void board_delay(uint32_t milliseconds) {
    segsim_board_delay(milliseconds * SEGSIM_MS);
}

bool board_keys_waiting(void) {
    return !segsim_board_read(SDO_PIN);
}
