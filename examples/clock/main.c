// A desk clock on the BU91510. It starts three seconds before noon on a Friday.
#include "board.h"
#include "bu91510.h"
#include "glass.h"

// The glass's pin table. Its pin 1 is wired to S7.
enum {
    GLASS_ON_PIN = 7,
    HOURS_PIN = 1,
    MINUTES_PIN = 5,
    SECONDS_PIN = 9,
    COLON = GLASS_SEGMENT(4, 4),
    LEGEND_MONDAY = GLASS_SEGMENT(13, 1),
    LEGEND_AM = GLASS_SEGMENT(15, 1), // PM follows
};

#define HOUR UINT32_C(3600)
#define DAY (24 * HOUR)

static void draw(uint8_t *glass, uint32_t seconds_since_monday) {
    uint32_t hour = seconds_since_monday / HOUR % 24;
    glass_number(glass, HOURS_PIN, 2, (hour + 11) % 12 + 1, 1);
    glass_number(glass, MINUTES_PIN, 2, seconds_since_monday / 60 % 60, 2);
    glass_number(glass, SECONDS_PIN, 2, seconds_since_monday % 60, 2);
    glass_choose(glass, LEGEND_AM, 2, hour >= 12);
    glass_choose(glass, LEGEND_MONDAY, 7, (int)(seconds_since_monday / DAY % 7));
}

int main(void) {
    static bu91510_t lcd = {.port = &board_lcd_port};
    uint8_t *glass = &lcd.pins[GLASS_ON_PIN - 1];
    board_init();
    for (uint32_t halves = 2 * (4 * DAY + 12 * HOUR - 3);; halves++) {
        draw(glass, halves / 2);
        glass_set(glass, COLON, halves % 2 == 0);
        bu91510_update(&lcd);
        board_wait_for_half_second();
    }
}
