// What the radio is doing, and what its keys do. It knows nothing of the chip.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { RADIO_TICK_MS = 50, RADIO_PRESETS = 6, RADIO_LOUDEST = 16, RADIO_BEST_SIGNAL = 4 };

// Numbered as the chip's key data: KEY_POWER is KD1.
typedef enum {
    KEY_NONE,
    KEY_POWER,
    KEY_BAND,
    KEY_TUNE_DOWN,
    KEY_TUNE_UP,
    KEY_DIM,
    KEY_VOLUME_DOWN,
    KEY_VOLUME_UP,
    KEY_MUTE,
    KEY_PRESET_1 = 11,
} radio_key_t;

typedef enum { BAND_FM, BAND_AM, BAND_COUNT } band_t;

typedef struct {
    bool on, muted;
    band_t band;
    int khz[BAND_COUNT];
    int volume;
    int dimming;
    uint8_t backlight; // in 256ths; it fades toward what `dimming` asks for
    uint32_t ticks;    // since the last key
    bool shows_volume;
    radio_key_t held;
    int held_ticks;
} radio_t;

void radio_init(radio_t *radio);
void radio_hold(radio_t *radio, radio_key_t key); // the key that is down, or KEY_NONE
void radio_tick(radio_t *radio);

int radio_preset(const radio_t *radio);       // the one that it is tuned to, from 1; or 0
int radio_signal(const radio_t *radio);       // from 0 to RADIO_BEST_SIGNAL
const char *radio_text(const radio_t *radio); // what the station sends by RDS, or NULL
