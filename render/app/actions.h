// Everything that a key or a button can do to the viewer.
#pragma once

#include "render/app/viewer.h"

typedef enum {
    ACTION_NONE,
    ACTION_PLAY,
    ACTION_END,      // amount: -1 for the start, 1 for the end
    ACTION_TRANSFER, // amount: -1 for the one before, 1 for the next; likewise the next six
    ACTION_EDGE,
    ACTION_FINDING,
    ACTION_SPEED, // ... and 0 for real time
    ACTION_ZOOM,
    ACTION_SUPPLY,
    ACTION_TEMPERATURE,
    ACTION_RESET,
    ACTION_GRID, // amount: -1 for the panel, 1 for the grid, 0 for the other
    ACTION_SCOPE,
    ACTION_INSPECTOR,
    ACTION_TAB,  // amount: the tab, or -1 for the next
    ACTION_RULE, // amount: the rule whose worst breach to show
    ACTION_HELP,
    ACTION_DISMISS,

    // These need the window, and viewer_act() leaves them to it.
    ACTION_SCREENSHOT,
    ACTION_FULL_SCREEN,
    ACTION_QUIT,
} action_kind_t;

typedef struct {
    action_kind_t kind;
    int amount;
} action_t;

void viewer_act(viewer_t *viewer, action_t action);

// Multiplies the scope's span. The time at `pivot`, from -0.5 at the left to 0.5 at the right, stays in
// place.
void viewer_zoom(viewer_t *viewer, double factor, double pivot);
void viewer_pan(viewer_t *viewer, double spans);

// Holds a key, 25 for KD25, or lets go with 0. With `latch` it stays down until that is done again.
void viewer_press(viewer_t *viewer, int key, bool latch);

// The keys tab is there only for a chip that scans keys.
tab_t viewer_tab_count(const viewer_t *viewer);
