#include "radio.h"

#include <stddef.h>

enum { REPEAT_AFTER_TICKS = 8, REPEAT_TICKS = 2, FADE_STEP = 32, DIMMINGS = 3 };

static const struct {
    int lowest, highest, step;
    int presets[RADIO_PRESETS];
} bands[BAND_COUNT] = {
    [BAND_FM] = {87500, 108000, 100, {87900, 91300, 95700, 99500, 102100, 106700}},
    [BAND_AM] = {531, 1602, 9, {594, 693, 810, 999, 1215, 1458}},
};

static const char *const rds_texts[RADIO_PRESETS] = {
    "SEGSIM   PRESS ANY KEY", "CLASSIC - PIANO HOUR", "JAZZ - LIVE AT NINE",
    "NEWS - ROADS ARE CLEAR", "ROCK - ALL NIGHT",     "COAST - WIND FORCE 4",
};

static const uint8_t backlights[DIMMINGS] = {255, 128, 48};

void radio_init(radio_t *radio) {
    *radio = (radio_t){.on = true, .volume = 10};
    for (int band = 0; band < BAND_COUNT; band++)
        radio->khz[band] = bands[band].presets[0];
}

static void tune(radio_t *radio, int steps) {
    int khz = radio->khz[radio->band] + steps * bands[radio->band].step;
    if (khz > bands[radio->band].highest)
        khz = bands[radio->band].lowest;
    if (khz < bands[radio->band].lowest)
        khz = bands[radio->band].highest;
    radio->khz[radio->band] = khz;
}

static void change_volume(radio_t *radio, int steps) {
    if (radio->volume + steps >= 0 && radio->volume + steps <= RADIO_LOUDEST)
        radio->volume += steps;
    radio->muted = false;
    radio->shows_volume = true;
}

static void press(radio_t *radio, radio_key_t key) {
    if (!radio->on && key != KEY_POWER)
        return;
    radio->ticks = 0;
    radio->shows_volume = false;
    switch (key) {
    case KEY_POWER: radio->on = !radio->on; break;
    case KEY_BAND: radio->band = radio->band == BAND_FM ? BAND_AM : BAND_FM; break;
    case KEY_TUNE_DOWN: tune(radio, -1); break;
    case KEY_TUNE_UP: tune(radio, 1); break;
    case KEY_DIM: radio->dimming = (radio->dimming + 1) % DIMMINGS; break;
    case KEY_VOLUME_DOWN: change_volume(radio, -1); break;
    case KEY_VOLUME_UP: change_volume(radio, 1); break;
    case KEY_MUTE: radio->muted = !radio->muted; break;
    default:
        if (key >= KEY_PRESET_1 && key - KEY_PRESET_1 < RADIO_PRESETS)
            radio->khz[radio->band] = bands[radio->band].presets[key - KEY_PRESET_1];
    }
}

void radio_hold(radio_t *radio, radio_key_t key) {
    if (key == radio->held)
        return;
    radio->held = key;
    radio->held_ticks = 0;
    if (key != KEY_NONE)
        press(radio, key);
}

static bool repeats(radio_key_t key) {
    return key == KEY_TUNE_DOWN || key == KEY_TUNE_UP || key == KEY_VOLUME_DOWN || key == KEY_VOLUME_UP;
}

void radio_tick(radio_t *radio) {
    radio->ticks++;
    if (repeats(radio->held) && ++radio->held_ticks == REPEAT_AFTER_TICKS) {
        radio->held_ticks -= REPEAT_TICKS;
        press(radio, radio->held);
    }
    int change = (radio->on ? backlights[radio->dimming] : 0) - radio->backlight;
    if (change > FADE_STEP || change < -FADE_STEP)
        change = change > 0 ? FADE_STEP : -FADE_STEP;
    radio->backlight = (uint8_t)(radio->backlight + change);
}

int radio_preset(const radio_t *radio) {
    for (int i = 0; i < RADIO_PRESETS; i++)
        if (bands[radio->band].presets[i] == radio->khz[radio->band])
            return i + 1;
    return 0;
}

// There is no tuner here: stations lie on the presets, and their signal wavers a little.
int radio_signal(const radio_t *radio) {
    return (radio_preset(radio) ? RADIO_BEST_SIGNAL : 1) - (radio->ticks % 23 > 15);
}

const char *radio_text(const radio_t *radio) {
    return radio->band == BAND_FM && radio_preset(radio) ? rds_texts[radio_preset(radio) - 1] : NULL;
}
