// An instrument cluster on the LC75805: a lamp test, then a drive up through the gears and back to rest.
#include "board.h"
#include "glass.h"
#include "lc75805.h"

// The glass's pin table. Its pin 1 is wired to S1.
enum {
    SPEED_PIN = 1,
    ODOMETER_PIN = 7,
    GEAR_PIN = 29,
    GLASS_PINS = 32,
    ODOMETER_POINT = GLASS_SEGMENT(16, 4),
    RPM_BAR = GLASS_SEGMENT(19, 1),
    RPM_BAR_LENGTH = 24,
    FUEL_BAR = GLASS_SEGMENT(25, 1),
    COOLANT_BAR = GLASS_SEGMENT(27, 1),
    GAUGE_LENGTH = 8,
};

// GEAR, km/h, ODO, km, and the scales of the three bars.
static const int fixed_legends[] = {GLASS_SEGMENT(30, 4), GLASS_SEGMENT(31, 1), GLASS_SEGMENT(31, 3),
                                    GLASS_SEGMENT(32, 1), GLASS_SEGMENT(32, 2), GLASS_SEGMENT(32, 3),
                                    GLASS_SEGMENT(32, 4)};

// From LD1 on.
enum {
    LED_LEFT,
    LED_RIGHT,
    LED_BEAM,
    LED_OIL,
    LED_BATTERY,
    LED_FUEL,
    LED_BRAKE,
    LED_ABS,
    LED_SHIFT,
    LEDS = 16
};
enum { CHANNEL_BEAM = 1, CHANNEL_SHIFT };

enum { FRAME_MS = 50, LAMP_TEST_MS = 800, SPEEDING_UP_MS = 12000, SLOWING_MS = 6000, BLINK_MS = 400 };
enum {
    TOP_SPEED = 180,
    GEARS = 6,
    IDLE_RPM = 900,
    TOP_RPM = 8000,
    SHIFT_FROM_RPM = 4000,
    RPM_PER_SHIFT_LED = 400
};

typedef struct {
    int speed, gear, rpm; // the speed in km/h
    bool braking, turning;
    uint64_t millimetres;
} car_t;

// Stands in for the vehicle's bus.
static void drive(car_t *car, uint32_t milliseconds) {
    int phase = (int)(milliseconds % (SPEEDING_UP_MS + SLOWING_MS));
    car->braking = phase >= SPEEDING_UP_MS;
    car->speed = car->braking ? TOP_SPEED - TOP_SPEED * (phase - SPEEDING_UP_MS) / SLOWING_MS
                              : TOP_SPEED * phase / SPEEDING_UP_MS;
    car->gear = 1 + car->speed * GEARS / (TOP_SPEED + 1);
    car->rpm = IDLE_RPM + (TOP_RPM - 500 - IDLE_RPM) * car->speed * GEARS / (TOP_SPEED * car->gear);
    car->turning = car->speed < 60;
    car->millimetres += (uint64_t)(car->speed * FRAME_MS * 10 / 36);
}

static void draw_glass(uint8_t *glass, const car_t *car) {
    glass_number(glass, SPEED_PIN, 3, (uint32_t)car->speed, 1);
    glass_number(glass, GEAR_PIN, 1, (uint32_t)car->gear, 1);
    glass_number(glass, ODOMETER_PIN, 6, (uint32_t)(car->millimetres / 100000), 2);
    glass_set(glass, ODOMETER_POINT, true);
    glass_bar(glass, RPM_BAR, RPM_BAR_LENGTH, car->rpm * RPM_BAR_LENGTH / TOP_RPM);
    glass_bar(glass, FUEL_BAR, GAUGE_LENGTH, 6);
    glass_bar(glass, COOLANT_BAR, GAUGE_LENGTH, 4);
    for (unsigned i = 0; i < sizeof fixed_legends / sizeof *fixed_legends; i++)
        glass_set(glass, fixed_legends[i], true);
}

static void light_leds(lc75805_led_t *leds, const car_t *car, uint32_t milliseconds) {
    bool blink = car->turning && milliseconds / BLINK_MS % 2 == 0;
    leds[LED_LEFT].lit = blink && !car->braking;
    leds[LED_RIGHT].lit = blink && car->braking;
    leds[LED_BEAM].lit = true;
    leds[LED_BRAKE].lit = car->braking;
    for (int i = LED_SHIFT; i < LEDS; i++)
        leds[i].lit = car->rpm >= SHIFT_FROM_RPM + (i - LED_SHIFT) * RPM_PER_SHIFT_LED;
}

static void light_all(lc75805_t *lcd, bool lit) {
    glass_bar(lcd->pins, GLASS_SEGMENT(1, 1), 4 * GLASS_PINS, lit ? 4 * GLASS_PINS : 0);
    for (int i = 0; i < LEDS; i++)
        lcd->leds[i].lit = lit;
}

int main(void) {
    static lc75805_t lcd = {.port = &board_lcd_port};
    board_init();

    // The blue lamp dazzles at night, so it has a dimmer channel of its own.
    lcd.leds[LED_BEAM].channel = CHANNEL_BEAM;
    lcd.brightness[CHANNEL_BEAM - 1] = LC75805_BRIGHTEST / 2;
    for (int i = LED_SHIFT; i < LEDS; i++)
        lcd.leds[i].channel = CHANNEL_SHIFT;
    lcd.brightness[CHANNEL_SHIFT - 1] = LC75805_BRIGHTEST * 3 / 4;

    light_all(&lcd, true);
    lc75805_update(&lcd);
    board_release_inh();
    light_all(&lcd, false);

    car_t car = {.millimetres = UINT64_C(12345600000)};
    for (uint32_t time = 0;; time += FRAME_MS) {
        board_wait_until(LAMP_TEST_MS + time);
        drive(&car, time);
        draw_glass(lcd.pins, &car);
        light_leds(lcd.leds, &car, time);
        lc75805_update(&lcd);
    }
}
