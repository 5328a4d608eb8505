// A panel meter on the BU97950: a reading in 5 by 7 characters, over a bar along the bottom row.
#include "board.h"

#include <stdio.h>
#include <string.h>

enum { GLYPH_COLUMNS = 5, GLYPH_PITCH = 6, CHARACTERS = 6, BOTTOM_ROW = 0x01 };
enum { FULL_SCALE_MV = 10000, READING_MS = 400 };

// Each byte is a column, with the top row in bit 7, as the chip takes it.
static const struct {
    char character;
    uint8_t columns[GLYPH_COLUMNS];
} font[] = {
    {'0', {0x7C, 0x8A, 0x92, 0xA2, 0x7C}}, {'1', {0x00, 0x42, 0xFE, 0x02, 0x00}},
    {'2', {0x42, 0x86, 0x8A, 0x92, 0x62}}, {'3', {0x44, 0x82, 0x92, 0x92, 0x6C}},
    {'4', {0x18, 0x28, 0x48, 0xFE, 0x08}}, {'5', {0xE4, 0xA2, 0xA2, 0xA2, 0x9C}},
    {'6', {0x3C, 0x52, 0x92, 0x92, 0x0C}}, {'7', {0x80, 0x8E, 0x90, 0xA0, 0xC0}},
    {'8', {0x6C, 0x92, 0x92, 0x92, 0x6C}}, {'9', {0x60, 0x92, 0x92, 0x94, 0x78}},
    {'.', {0x00, 0x06, 0x06, 0x00, 0x00}}, {'V', {0xF8, 0x04, 0x02, 0x04, 0xF8}},
};

static void draw_character(uint8_t *columns, char character) {
    for (size_t i = 0; i < sizeof font / sizeof *font; i++)
        if (font[i].character == character)
            memcpy(columns, font[i].columns, GLYPH_COLUMNS);
}

static void draw(uint8_t *columns, unsigned millivolts) {
    char text[16];
    snprintf(text, sizeof text, "%u.%03uV", millivolts / 1000, millivolts % 1000);
    memset(columns, 0, BU97950_COLUMNS);
    for (int i = 0; i < CHARACTERS; i++)
        draw_character(&columns[i * GLYPH_PITCH], text[i]);
    for (unsigned i = 0; i < BU97950_COLUMNS; i++)
        if (i * FULL_SCALE_MV < millivolts * BU97950_COLUMNS)
            columns[i] |= BOTTOM_ROW;
}

int main(void) {
    static bu97950_t lcd = {.write = board_i2c_write};
    board_init();
    board_delay(1); // the chip is deaf for its first 100 us

    // A chip that stops answering may have lost its power, so it is started afresh.
    for (bool running = false;; board_delay(READING_MS)) {
        draw(lcd.columns, board_read_millivolts());
        running = running ? bu97950_update(&lcd) : bu97950_start(&lcd);
    }
}
