// The state of the app for one input, and how it moves through time. It knows neither SDL nor the wall clock:
// actions.h changes it, and scene.h draws it.
#pragma once

#include "render/app/app.h"
#include "render/app/stage.h"
#include "render/app/trace.h"

#define USUAL_SPAN (80 * PS_PER_MS) // of the scope: a few frames of any drive

typedef enum { TAB_CHIP, TAB_TRANSFER, TAB_FINDINGS, TAB_KEYS, TAB_COUNT } tab_t;

// What the user has opened. It outlasts an input.
typedef struct {
    bool scope, inspector, help;
    tab_t tab;
} panes_t;

typedef struct {
    ps_t span;
    ps_t offset; // of its middle from the playhead
    trace_t trace;
    extent_t lines[LINE_COUNT][MAX_COLUMNS];
} scope_t;

// A click can be shorter than a key scan, so a key stays down for a least time.
typedef struct {
    uint32_t held, latched; // by the left button, and by the right
    uint32_t down;          // as the firmware was last told
    ps_t release_after;
} keypad_t;

typedef struct {
    failure_t words;
    bool shown, is_error;
    double expires; // on the wall clock; 0 until the window has seen it
} notice_t;

typedef struct {
    app_input_t input;
    const part_t *part;
    history_t history;

    replay_t replay; // its chip stands at the playhead
    ps_t goal;       // where the playhead goes next; it may lie past what has been read
    bool jumps;      // ... at once, and not by playing
    uint64_t generation;
    bool playing;
    double speed;

    stage_t stage;
    scope_t scope;
    keypad_t keypad;
    panes_t panes;
    double scroll;  // of the inspector
    breach_t focus; // the finding that was jumped to; its rule is RULE_NONE if there is none
    notice_t notice;
} viewer_t;

viewer_t *viewer_create(const app_input_t *input, failure_t *failure);
void viewer_destroy(viewer_t *viewer);

static inline ps_t viewer_time(const viewer_t *viewer) {
    return viewer->replay.chip->now;
}

// A frame is: let the wall time pass, work on the history for as long as can be spared, then catch up.
void viewer_pass_time(viewer_t *viewer, double seconds);
bool viewer_work(viewer_t *viewer);
void viewer_catch_up(viewer_t *viewer, double seconds);

void viewer_seek(viewer_t *viewer, ps_t time);

// The supply that the glass runs from: VLCD if that was set apart, else VDD. 0 puts back the input's own.
double viewer_supply(const viewer_t *viewer);
const char *viewer_supply_name(const viewer_t *viewer);
range_t viewer_supply_range(const viewer_t *viewer);
void viewer_set_supply(viewer_t *viewer, double volts);
void viewer_set_temperature(viewer_t *viewer, double celsius);

// Tells live firmware of a change in `keypad`.
void viewer_send_keys(viewer_t *viewer);

bool viewer_load_panel(viewer_t *viewer, const char *path, failure_t *failure);

// True if the panel's file had been saved.
bool viewer_reload_panel(viewer_t *viewer);

void viewer_tell(viewer_t *viewer, bool is_error, const char *message);
