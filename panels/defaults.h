// What a panel is where its file does not say.
#pragma once

#include "panels/panel.h"

// An empty panel of reflective glass.
panel_t *panel_create(const char *file, failure_t *failure);

// Sets the style, and the colours that go with it.
void look_set_style(panel_look_t *look, glass_style_t style);

// The usual design rule: the threshold a little above the RMS of an off segment, and saturation a little
// below that of an on one.
void glass_set_thresholds(glass_spec_t *glass, double off_rms, double on_rms);

// The same for the RMS that the glass's rated duty, bias and voltage give.
void glass_set_rated_thresholds(glass_spec_t *glass);

int usual_bias(int duty);
