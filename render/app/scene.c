#include "render/app/scene.h"

#include <math.h>

layout_t layout_make(const panes_t *panes, int pixel_width, int pixel_height, double scale) {
    box_t rest = {0, 0, pixel_width / scale, pixel_height / scale};
    layout_t layout = {.scale = scale, .window = rest};
    bool is_low = rest.height < 560;
    layout.header = cut_top(&rest, is_low ? 36 : 44);
    layout.transport = cut_bottom(&rest, is_low ? 34 : 44);
    layout.timeline = cut_bottom(&rest, is_low ? 36 : 48);
    if (panes->inspector)
        layout.inspector = cut_right(&rest, round(CLAMP(rest.width * 0.25, 250, 360)));
    if (panes->scope)
        layout.scope = cut_bottom(&rest, round(CLAMP(rest.height * 0.44, 190, 420)));
    layout.stage = rest;
    return layout;
}

void scene_draw(cairo_surface_t *surface, const layout_t *layout, viewer_t *viewer, pointer_t *pointer) {
    canvas_t canvas;
    canvas_open(&canvas, surface, layout->scale);
    scene_t scene = {.canvas = &canvas,
                     .layout = layout,
                     .viewer = viewer,
                     .pointer = pointer,
                     .over = pointer->held.kind == CONTROL_NONE ? pointer_over(pointer) : pointer->held};
    pointer->control_count = 0;
    draw_header(&scene);
    draw_stage(&scene);
    if (viewer->panes.scope)
        draw_scope(&scene);
    if (viewer->panes.inspector)
        draw_inspector(&scene);
    draw_timeline(&scene);
    draw_transport(&scene);
    draw_overlays(&scene);
    canvas_close(&canvas);
}
