// The formats of `segsim wave`. The selection must outlive its sink.
#pragma once

#include "render/plot.h"
#include "sim/vcd_writer.h"
#include "tools/wave/trace.h"

// time_s and a column of volts for each signal: a row for each change, and one for the end.
sink_t *csv_sink(FILE *file, const selection_t *selection, failure_t *failure);

typedef struct {
    bool logic;     // bits alone, for readers that know no reals
    ps_t timescale; // if not 0, everything is rounded to it; otherwise the bus stays exact
    ps_t from;
} vcd_style_t;

sink_t *vcd_sink(FILE *file, const selection_t *selection, vcd_style_t style, failure_t *failure);

// Tells the user of edges that were moved, if any were. `mend` may be empty.
void say_rounding(const vcd_summary_t *summary, const char *mend);

typedef struct {
    int width;
    const char *title;
    ps_t from, to;
} plot_style_t;

// Writes a PNG or an SVG, by the ending of the path, when it is finished.
sink_t *plot_sink(const char *path, const selection_t *selection, plot_style_t style, failure_t *failure);

// For a plot of one's own: makes a lane that of a signal, and fits its scale to each of the signal's values.
void plot_name_lane(plot_lane_t *lane, const wave_signal_t *signal);
void plot_scale_lane(plot_lane_t *lane, const chip_t *chip, const wave_signal_t *signal, double volts);
