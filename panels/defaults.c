#include "panels/defaults.h"

#include <math.h>

panel_t *panel_create(const char *file, failure_t *failure) {
    panel_t *panel = allocate(1, sizeof *panel, failure);
    if (!panel)
        return NULL;
    text_copy(panel->file, sizeof panel->file, file);
    // Illustrative: twisted-nematic glass is driven dark faster than it relaxes.
    panel->rise = 100 * PS_PER_MS;
    panel->fall = 150 * PS_PER_MS;
    panel->backlight.pin = NO_PIN;
    panel->look.bezel = (color_t){0.13, 0.14, 0.15};
    look_set_style(&panel->look, STYLE_REFLECTIVE);
    return panel;
}

void look_set_style(panel_look_t *look, glass_style_t style) {
    static const struct {
        color_t tint, ink;
    } colors[] = {
        [STYLE_REFLECTIVE] = {{0.71, 0.75, 0.67}, {0.07, 0.09, 0.11}},
        [STYLE_BACKLIT] = {{0.72, 0.88, 0.47}, {0.04, 0.07, 0.08}},
        [STYLE_NEGATIVE] = {{0.85, 0.94, 1.00}, {0.02, 0.03, 0.06}},
    };
    look->style = style;
    look->tint = colors[style].tint;
    look->ink = colors[style].ink;
}

void glass_set_thresholds(glass_spec_t *glass, double off_rms, double on_rms) {
    glass->threshold = off_rms + 0.15 * (on_rms - off_rms);
    glass->saturation = on_rms - 0.1 * (on_rms - off_rms);
}

// Over a frame a segment sees `selected` bias steps in its own slot, and one step in each of the others.
static double rated_rms(const glass_spec_t *glass, int selected) {
    return glass->volts / glass->bias * sqrt((double)(selected * selected + glass->duty - 1) / glass->duty);
}

void glass_set_rated_thresholds(glass_spec_t *glass) {
    glass_set_thresholds(glass, rated_rms(glass, MAX(glass->bias - 2, 0)), rated_rms(glass, glass->bias));
}

int usual_bias(int duty) {
    if (duty <= 2)
        return duty;
    return duty <= 5 ? 3 : 4;
}
