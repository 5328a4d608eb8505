// The desktop app: a window on an input, recorded or live. This is all that it needs from its caller.
#pragma once

#include "panels/panel.h"
#include "sim/player.h"

enum { APP_LEAST_WIDTH = 640, APP_LEAST_HEIGHT = 400, APP_MOST_SIZE = 8192 };

// Makes an input live: it is read no further than the wall clock has come, and the window's keys reach it.
//
// Its source must give a sample at least every few milliseconds of its own time, changed or not, and read()
// must return by then and not wait to fill its buffer. The keys come back in sample_t.keys. If it ends, or
// read() fails, the window stays open on what has been seen.
typedef struct {
    void (*set_keys)(void *context, uint32_t keys); // bit n-1 is set while KDn is held
    void *context;
} app_live_t;

// The app owns none of this.
typedef struct {
    const char *name; // for the title
    // Started, with nothing fed yet. A live input's chip is fed all that is read, as it came: the supply that
    // the user sets in the window does not reach it.
    player_t *player;
    // Bound to the chip's part; NULL for the plain grid. It is read again whenever its file is saved.
    const panel_t *panel;
    app_live_t live; // all zero for a recording
} app_input_t;

typedef struct {
    app_input_t input;
    int width, height; // of the window; 0 to suit the screen
    bool paused;       // open paused at `at`, and not playing from the start
    ps_t at;

    // Opens a capture or a script that was dropped on the window. The input before must last until the next
    // call. The app reads a dropped panel by itself.
    bool (*open)(void *context, const char *path, app_input_t *input, failure_t *failure);
    void *context;
} app_request_t;

// Wall-clock times, each up to the moment that the picture was on the screen.
typedef struct {
    int width, height; // in pixels
    double load_s;     // until the whole of a recording was read
    uint64_t frames;   // drawn while playing
    double playing_s;  // the time that they covered
    double drawing_s;  // the part of it spent on making them
    uint64_t seeks;
    double seeking_s, worst_seek_s;
} app_stats_t;

// False, with the reason, if there is no screen that a person could see a window on.
bool app_has_display(failure_t *failure);

// Returns when the user closes the window; call it once in a process. False if it could not be opened, or the
// first input failed.
bool app_run(const app_request_t *request, app_stats_t *stats, failure_t *failure);
