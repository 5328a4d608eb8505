// The commands and the start sequence are those of the datasheet.
#include "bu97950.h"

#include <string.h>

enum {
    ADDRESS = 0x3E,
    MORE_COMMANDS = 0x80, // without this bit, display data follows

    ADSET = 0x00,
    EVRSET = 0x40, // plus 0 to 31, which lowers the contrast
    DISCTL = 0x60,
    DISCTL_80_HZ = 0x00,
    DISCTL_NORMAL_CURRENT = 0x02,
    ICSET = 0x70,
    ICSET_FRAME_INVERSION = 0x04,
    ICSET_RESET = 0x02,
    ICSET_DISPLAY_ON = 0x01,
};

// The RAM is random after power-on, so the display comes on only once that is filled.
bool bu97950_start(const bu97950_t *lcd) {
    static const uint8_t settings[] = {
        MORE_COMMANDS | ICSET | ICSET_RESET,
        MORE_COMMANDS | DISCTL | DISCTL_80_HZ | DISCTL_NORMAL_CURRENT,
        MORE_COMMANDS | EVRSET,
    };
    static const uint8_t display_on = MORE_COMMANDS | ICSET | ICSET_FRAME_INVERSION | ICSET_DISPLAY_ON;
    return lcd->write(ADDRESS, settings, sizeof settings) && bu97950_update(lcd) &&
           lcd->write(ADDRESS, &display_on, 1);
}

bool bu97950_update(const bu97950_t *lcd) {
    uint8_t message[1 + BU97950_COLUMNS] = {ADSET};
    memcpy(message + 1, lcd->columns, BU97950_COLUMNS);
    return lcd->write(ADDRESS, message, sizeof message);
}
