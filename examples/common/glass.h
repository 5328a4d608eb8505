// Drawing on glass with four commons, into an array with a byte for each segment pin. Bit 0 is COM1.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Numbers a segment by the vendor's pin table, in which pins and commons count from 1.
#define GLASS_SEGMENT(pin, com) (4 * ((pin)-1) + (com)-1)

void glass_set(uint8_t *pins, int segment, bool on);

// Lights the first `lit` of `length` segments that follow one another, and clears the rest.
void glass_bar(uint8_t *pins, int first, int length, int lit);

// The same, but it lights only the one that is `chosen`, counting from 0.
void glass_choose(uint8_t *pins, int first, int length, int chosen);

// Digits of two pins each: A B C D, then E F G and a spare, which is left as it is. Leading zeros are blank,
// but for the last `least_digits`.
void glass_number(uint8_t *pins, int first_pin, int digits, uint32_t value, int least_digits);

// 14-segment characters of four pins each: A B C D, E F G1 G2, H J K L, then M N, the point and a spare. It
// knows digits, capitals and '-'. A '.' lights the point of the character before it.
void glass_text(uint8_t *pins, int first_pin, int characters, const char *text);
