// A hi-fi tuner's display on the LC75823. It searches up the band, and stays a while on each station.
#include "LC75823.h"
#include "font.h"

LC75823 lcd(10, 13, 11); // CE, CL, DI

// The glass, by display bit. A character has 15: its 14 strokes in the font's order, then its point.
const uint8_t CHARACTERS = 8, CHARACTER_BITS = 15, POINT = 14;
const uint8_t LEGEND_FM = 121, LEGEND_STEREO = 123, LEGEND_MHZ = 124, LEGEND_MEMORY = 126;
const uint8_t LEGEND_ANTENNA = 127, SIGNAL_BAR = 128, SIGNAL_BARS = 5;

// Frequencies are in tenths of a megahertz.
const int BAND_START = 875, BAND_END = 925;

struct Station {
    int frequency;
    const char *name;
};

const Station STATIONS[] = {{879, "SEGSIM"}, {894, "CLASSIC"}, {913, "JAZZ"}};

int frequency = BAND_START;

void drawText(const String &text) {
    uint8_t first = 1;
    for (unsigned i = 0; i < text.length() && first < CHARACTERS * CHARACTER_BITS; i++) {
        uint16_t pattern = patternOf(text[i]);
        if (text[i + 1] == '.') {
            pattern |= 1 << POINT;
            i++;
        }
        for (uint8_t stroke = 0; stroke < CHARACTER_BITS; stroke++)
            lcd.set(first++, bitRead(pattern, stroke));
    }
}

void show(const String &text, bool isFrequency, int signal) {
    lcd.clear();
    drawText(text);
    lcd.set(LEGEND_FM, true);
    lcd.set(LEGEND_ANTENNA, true);
    lcd.set(LEGEND_MHZ, isFrequency);
    lcd.set(LEGEND_STEREO, signal == SIGNAL_BARS);
    lcd.set(LEGEND_MEMORY, !isFrequency);
    for (uint8_t i = 0; i < SIGNAL_BARS; i++)
        lcd.set(SIGNAL_BAR + i, i < signal);
    lcd.send();
}

const Station &nearestStation() {
    const Station *nearest = &STATIONS[0];
    for (const Station &station : STATIONS)
        if (abs(station.frequency - frequency) < abs(nearest->frequency - frequency))
            nearest = &station;
    return *nearest;
}

void setup() {
    Serial.begin(115200);
    lcd.begin();
}

void loop() {
    const Station &station = nearestStation();
    int signal = SIGNAL_BARS - abs(station.frequency - frequency);
    show(String("    ") + frequency / 10 + '.' + frequency % 10, true, signal);
    delay(200);

    if (frequency == station.frequency) {
        Serial.print(F("Found "));
        Serial.println(station.name);
        delay(1000);
        show(station.name, false, signal);
        delay(1500);
    }
    frequency = frequency < BAND_END ? frequency + 1 : BAND_START;
}
