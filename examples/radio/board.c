// The radio on segsim's board, with the SPI master and an interrupt on SDO.
#include "board.h"

#include <segsim_board.h>

enum { SCE_PIN = 10, SDO_PIN = 12 };

// SDO is an open drain and rises slowly, so SCL must stay low for 1.6 us while keys are read.
#define SPI_HZ 250e3

static void set_enable(bool high) {
    segsim_board_write(SCE_PIN, high);
}

static uint8_t exchange(uint8_t byte) {
    return (uint8_t)segsim_board_spi(byte, 8);
}

const ccb_port_t board_lcd_port = {set_enable, exchange};

// The interrupt has only to end the sleep.
static void wake(void *context) {
    (void)context;
}

void board_init(void) {
    segsim_board_mode(SCE_PIN, SEGSIM_OUTPUT);
    segsim_board_spi_begin(SPI_HZ, 3, true);
    segsim_board_mode(SDO_PIN, SEGSIM_INPUT_PULLUP);
    segsim_board_on_change(SDO_PIN, SEGSIM_FALLING, wake, NULL);
}

uint32_t board_millis(void) {
    return (uint32_t)(segsim_board_now() / SEGSIM_MS);
}

bool board_keys_waiting(void) {
    return !segsim_board_read(SDO_PIN);
}

void board_sleep(uint32_t milliseconds) {
    segsim_board_sleep(milliseconds * SEGSIM_MS);
}
