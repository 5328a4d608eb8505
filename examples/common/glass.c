#include "glass.h"

enum { DIGIT_STROKES = 7, CHARACTER_STROKES = 14, POINT = 1 << CHARACTER_STROKES, MINUS = 0x00C0 };

// Bit 0 is segment A, and the others follow in the order of the pins.
static const uint8_t small_digits[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};
static const uint16_t large_digits[] = {0x0C3F, 0x0006, 0x00DB, 0x008F, 0x00E6,
                                        0x00ED, 0x00FD, 0x0007, 0x00FF, 0x00EF};
static const uint16_t capitals[] = {0x00F7, 0x128F, 0x0039, 0x120F, 0x0079, 0x0071, 0x00BD, 0x00F6, 0x1209,
                                    0x001E, 0x2470, 0x0038, 0x0536, 0x2136, 0x003F, 0x00F3, 0x203F, 0x20F3,
                                    0x00ED, 0x1201, 0x003E, 0x0C30, 0x2836, 0x2D00, 0x1500, 0x0C09};

void glass_set(uint8_t *pins, int segment, bool on) {
    unsigned common = 1U << segment % 4;
    pins[segment / 4] = (uint8_t)(on ? pins[segment / 4] | common : pins[segment / 4] & ~common);
}

void glass_bar(uint8_t *pins, int first, int length, int lit) {
    for (int i = 0; i < length; i++)
        glass_set(pins, first + i, i < lit);
}

void glass_choose(uint8_t *pins, int first, int length, int chosen) {
    glass_bar(pins, first, length, 0);
    glass_set(pins, first + chosen, true);
}

static void draw(uint8_t *pins, int pin, unsigned pattern, int strokes) {
    for (int i = 0; i < strokes; i++)
        glass_set(pins, GLASS_SEGMENT(pin, 1) + i, pattern >> i & 1);
}

void glass_number(uint8_t *pins, int first_pin, int digits, uint32_t value, int least_digits) {
    for (int place = 0; place < digits; place++, value /= 10) {
        unsigned pattern = value > 0 || place < least_digits ? small_digits[value % 10] : 0;
        draw(pins, first_pin + 2 * (digits - 1 - place), pattern, DIGIT_STROKES);
    }
}

static unsigned pattern_of(char c) {
    if (c >= '0' && c <= '9')
        return large_digits[c - '0'];
    if (c >= 'A' && c <= 'Z')
        return capitals[c - 'A'];
    return c == '-' ? MINUS : 0;
}

void glass_text(uint8_t *pins, int first_pin, int characters, const char *text) {
    for (int place = 0; place < characters; place++) {
        unsigned pattern = *text ? pattern_of(*text++) : 0;
        if (*text == '.') {
            pattern |= POINT;
            text++;
        }
        draw(pins, first_pin + 4 * place, pattern, CHARACTER_STROKES + 1);
    }
}
