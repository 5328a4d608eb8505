// A driver for ROHM's BU97950, which drives 35 by 8 dots from an I2C bus.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BU97950_COLUMNS = 35 };

// Sends the bytes to a 7-bit address, between a START and a STOP. False unless all were acknowledged.
typedef bool bu97950_write_t(uint8_t address, const uint8_t *bytes, size_t count);

// Set `write`, and call bu97950_start().
typedef struct {
    bu97950_write_t *write;
    uint8_t columns[BU97950_COLUMNS]; // columns[0] is SEG0, and its bit 7 is COM0
} bu97950_t;

// Resets the chip, sends the columns and turns the display on. Power must have been on for 100 us.
bool bu97950_start(const bu97950_t *lcd);

// Sends the columns.
bool bu97950_update(const bu97950_t *lcd);
