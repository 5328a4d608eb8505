#include "render/app/trace.h"

#include "sim/probe.h"

#include <string.h>

// Work is counted in samples played; reading the pins once costs about as much as this many.
enum { LOOK_COST = 10, STEP_COST = 20000 };

// The part of a column that lies within the history. False if there is none.
static bool column_span(const history_t *history, columns_t columns, int column, ps_t *from, ps_t *to) {
    ps_t start = (columns.first + column) * columns.step;
    *from = MAX(start, history->begin);
    *to = MIN(start + columns.step, history->end);
    return *from < *to;
}

void trace_aim(trace_t *trace, const history_t *history, columns_t columns, int com_pin, int seg_pin) {
    int64_t shift = columns.first - trace->columns.first;
    bool same = trace->generation == history->generation && trace->columns.step == columns.step &&
                trace->com_pin == com_pin && trace->seg_pin == seg_pin;
    if (same && shift >= 0 && shift <= trace->filled) {
        trace->filled = MIN(trace->filled - (int)shift, columns.count);
        for (signal_t signal = 0; signal < SIGNAL_COUNT; signal++)
            memmove(trace->extents[signal], trace->extents[signal] + shift,
                    (size_t)trace->filled * sizeof(extent_t));
    } else {
        trace->filled = 0;
        history_rewind(history, &trace->replay, columns.first * columns.step);
    }
    trace->generation = history->generation;
    trace->columns = columns;
    trace->com_pin = com_pin;
    trace->seg_pin = seg_pin;
}

static void look(trace_t *trace) {
    const chip_t *chip = trace->replay.chip;
    float com = trace->com_pin == NO_PIN ? 0 : (float)chip_pin_volts(chip, trace->com_pin);
    float seg = trace->seg_pin == NO_PIN ? 0 : (float)chip_pin_volts(chip, trace->seg_pin);
    const float levels[SIGNAL_COUNT] = {com, seg, com - seg, chip->pulls_low ? 0.0F : 1.0F};
    for (signal_t signal = 0; signal < SIGNAL_COUNT; signal++) {
        extent_t *extent = &trace->extents[signal][trace->filled];
        *extent = (extent_t){MIN(extent->low, levels[signal]), MAX(extent->high, levels[signal])};
    }
}

// A pin goes through all its levels in two frames, so a longer column is watched only for that long.
static ps_t watching_time(const chip_t *chip) {
    double frame_hz = chip_frame_hz(chip);
    return frame_hz > 1 ? (ps_t)(2 / frame_hz * (double)PS_PER_S) : 50 * PS_PER_MS;
}

// Returns the work that it took.
static size_t watch(trace_t *trace, const history_t *history, ps_t from, ps_t to) {
    replay_t *replay = &trace->replay;
    history_seek(history, replay, from);
    look(trace);
    size_t cost = LOOK_COST;
    ps_t until = MIN(to, from + watching_time(replay->chip));
    while (replay->chip->now < until) {
        // An external clock moves the outputs with any sample.
        size_t given = replay->chip->oscillator.mode == OSCILLATOR_EXTERNAL ? 1 : STEP_COST, left = given;
        ps_t edge = MAX(chip_next_edge(replay->chip), replay->chip->now + 1);
        replay_run(replay, &history->tape, MIN(edge, until), &left);
        look(trace);
        cost += given - left + LOOK_COST;
    }
    if (until < to) {
        history_seek(history, replay, to);
        look(trace);
    }
    return cost;
}

bool trace_work(trace_t *trace, const history_t *history) {
    size_t cost = 0;
    for (; trace->filled < trace->columns.count && cost < STEP_COST; trace->filled++, cost++) {
        if (!history->ended &&
            (trace->columns.first + trace->filled + 1) * trace->columns.step > history->end)
            break;
        for (signal_t signal = 0; signal < SIGNAL_COUNT; signal++)
            trace->extents[signal][trace->filled] = NO_EXTENT;
        ps_t from, to;
        if (column_span(history, trace->columns, trace->filled, &from, &to))
            cost += watch(trace, history, from, to);
    }
    return cost > 0;
}

void trace_lines(const history_t *history, columns_t columns, extent_t extents[LINE_COUNT][MAX_COLUMNS]) {
    tape_cursor_t cursor = tape_find(&history->tape, MAX(columns.first * columns.step, history->begin));
    for (int column = 0; column < columns.count; column++) {
        ps_t from, to;
        bool known = column_span(history, columns, column, &from, &to);
        unsigned toggled = known ? tape_skip(&history->tape, &cursor, to) : 0;
        unsigned low = cursor.last.lines & ~toggled, high = cursor.last.lines | toggled;
        for (int line = 0; line < LINE_COUNT; line++)
            extents[line][column] =
                known ? (extent_t){(float)(low >> line & 1), (float)(high >> line & 1)} : NO_EXTENT;
    }
}
