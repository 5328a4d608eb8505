// The characters of the tuner's glass. From bit 0: A B C D E F G1 G2 H J K L M N.
#pragma once

#include <Arduino.h>

const char FONT_CHARACTERS[] PROGMEM = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const uint16_t FONT_PATTERNS[] PROGMEM = {
    0x0C3F, 0x0006, 0x00DB, 0x008F, 0x00E6, 0x00ED, 0x00FD, 0x0007, 0x00FF, 0x00EF, 0x00F7, 0x128F,
    0x0039, 0x120F, 0x0079, 0x0071, 0x00BD, 0x00F6, 0x1209, 0x001E, 0x2470, 0x0038, 0x0536, 0x2136,
    0x003F, 0x00F3, 0x203F, 0x20F3, 0x00ED, 0x1201, 0x003E, 0x0C30, 0x2836, 0x2D00, 0x1500, 0x0C09};

// A character that the font lacks is blank.
inline uint16_t patternOf(char c) {
    for (uint8_t i = 0; i < sizeof FONT_PATTERNS / sizeof *FONT_PATTERNS; i++)
        if (pgm_read_byte(&FONT_CHARACTERS[i]) == c)
            return pgm_read_word(&FONT_PATTERNS[i]);
    return 0;
}
