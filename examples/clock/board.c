// The clock on segsim's board, with the SPI master at 1 MHz.
#include "board.h"

#include <segsim_board.h>

enum { SCE_PIN = 10 };

#define HALF_SECOND (500 * SEGSIM_MS)

static void enable(bool high) {
    segsim_board_write(SCE_PIN, high);
}

// The BU91510 has no output.
static uint8_t send_byte(uint8_t byte) {
    segsim_board_spi(byte, 8);
    return 0;
}

const ccb_port_t board_lcd_port = {enable, send_byte};

void board_init(void) {
    segsim_board_mode(SCE_PIN, SEGSIM_OUTPUT);
    segsim_board_spi_begin(1e6, 3, true);
}

void board_wait_for_half_second(void) {
    segsim_board_delay(HALF_SECOND - segsim_board_now() % HALF_SECOND);
}
