// The chip's outputs across the scope, a column of pixels at a time. Columns are worked out in short steps
// and kept while the scope scrolls, so a wide view of heavy traffic fills in without holding up the window.
#pragma once

#include "render/app/history.h"

enum { MAX_COLUMNS = 8192 };

// Column n covers the times after n * step, up to and at (n + 1) * step.
typedef struct {
    ps_t step;
    int64_t first;
    int count;
} columns_t;

// The least and the most that a signal was within a column. Where nothing is known, `low` is above `high`.
typedef struct {
    float low, high;
} extent_t;

#define NO_EXTENT ((extent_t){1e9F, -1e9F})

// The answer is what the chip does to SDO or SDA: 0 while it pulls the line low.
typedef enum { SIGNAL_COM, SIGNAL_SEG, SIGNAL_ACROSS, SIGNAL_ANSWER, SIGNAL_COUNT } signal_t;

typedef struct {
    replay_t replay;
    uint64_t generation;
    int com_pin, seg_pin;
    columns_t columns;
    int filled;
    extent_t extents[SIGNAL_COUNT][MAX_COLUMNS];
} trace_t;

// Says what is wanted, and keeps what can be kept.
void trace_aim(trace_t *trace, const history_t *history, columns_t columns, int com_pin, int seg_pin);

// Fills in some columns. False if there are none that can be.
bool trace_work(trace_t *trace, const history_t *history);

// Each of the input's lines, as 0 and 1. This needs no chip, and is quick at any zoom.
void trace_lines(const history_t *history, columns_t columns, extent_t extents[LINE_COUNT][MAX_COLUMNS]);
