// Buttons, sliders and rulers. Each draws itself and lists its control for the pointer.
#pragma once

#include "render/app/scene.h"

typedef enum {
    ICON_NONE,
    ICON_PLAY,
    ICON_PAUSE,
    ICON_START,
    ICON_END,
    ICON_BACK,
    ICON_FORWARD,
    ICON_FLAG,
    ICON_MINUS,
    ICON_PLUS,
} icon_t;

typedef struct {
    const char *text; // or else an icon
    icon_t icon;
    action_t action;
    const char *tip;
    bool on;
} button_t;

// True if the pointer is on it.
bool add_control(scene_t *scene, control_t control);

double button_width(scene_t *scene, const char *text);
void draw_button(scene_t *scene, box_t box, button_t button);
void draw_slider(scene_t *scene, control_t control, double share, rgb_t paint);
