// The geometry of the scope, shared by its waveforms (draw_scope.c) and what is written on them
// (draw_decode.c).
#pragma once

#include "render/app/scene.h"

typedef struct {
    box_t plot; // of all lanes; each column is a pixel of its width
    double scale;
    columns_t columns;
    ps_t from, to;
    box_t transfers, fields, waves; // from the top down
    box_t lines[LINE_COUNT];        // with no height where a line is not shown
} plot_t;

// May lie far outside the plot, but not too far for Cairo.
static inline double plot_x(const plot_t *plot, ps_t time) {
    double column = (double)(time - plot->from) / (double)plot->columns.step;
    return plot->plot.x + CLAMP(column, -4.0 * MAX_COLUMNS, 4.0 * MAX_COLUMNS) / plot->scale;
}

// The transfers in view, with their fields and bits as far as there is room.
void draw_decoded(scene_t *scene, const plot_t *plot);

// The edges at fault in the timing findings in view.
void draw_faults(scene_t *scene, const plot_t *plot);
