// The glass, with a caption that says what it reads or why it is blank.
#include "panels/fields.h"
#include "render/app/widgets.h"
#include "render/app/words.h"

#include <math.h>

static void draw_glass(scene_t *scene, box_t area) {
    viewer_t *viewer = scene->viewer;
    stage_t *stage = &viewer->stage;
    const panel_t *panel = stage_shown(stage);
    const chip_t *chip = viewer->replay.chip;
    box_t box = canvas_snap(scene->canvas, panel_fit(panel, area));

    panel_marks_t marks = {.hover = {.segment = NO_SEGMENT},
                           .chosen = viewer->panes.scope
                                         ? panel_segment_between(panel, stage->com_pin, stage->seg_pin)
                                         : NO_SEGMENT,
                           .keys_down = chip->input.keys,
                           .changed = stage->shows_grid ? stage->changed : NULL};
    if (add_control(scene, (control_t){.kind = CONTROL_GLASS, .box = box}))
        marks.hover = panel_hit(panel, box, scene->pointer->at);
    if (marks.hover.segment != NO_SEGMENT)
        text_copy(scene->tip, sizeof scene->tip, segment_words(panel, marks.hover.segment, chip).text);

    panel_picture_t picture;
    glass_sample(&stage->glass, panel, chip->now, &picture);
    double scale = scene->layout->scale;
    panel_cache_t *cache =
        stage_cache(stage, (int)lround(box.width * scale), (int)lround(box.height * scale));
    if (cache)
        panel_cache_draw(cache, scene->canvas->cr, box, &picture, &marks);
    else
        panel_draw(scene->canvas->cr, panel, box, &picture, &marks);
}

static sentence_t reading(const viewer_t *viewer) {
    const panel_t *panel = viewer->stage.panel;
    sentence_t words = {""};
    for (int field = 0; panel && field < panel->field_count; field++) {
        field_text_t text = panel_read_field(panel, field, viewer->replay.chip);
        if (text.text[0])
            text_append(words.text, sizeof words.text, "%s%s: %s", words.text[0] ? "     " : "",
                        panel->fields[field].name, text.text);
    }
    return words;
}

static void draw_caption(scene_t *scene, box_t box) {
    sentence_t reason, words;
    style_t style = {FONT_BODY, PAINT_MUTED, ALIGN_CENTER};
    if (chip_blank_because(scene->viewer->replay.chip, &reason)) {
        text_format(words.text, sizeof words.text, "Blank: %s", reason.text);
        style.paint = PAINT_WARNING;
    } else {
        words = reading(scene->viewer);
    }
    canvas_paragraph(scene->canvas, box, style, words.text);
}

void draw_stage(scene_t *scene) {
    box_t area = scene->layout->stage;
    canvas_fill(scene->canvas, area, PAINT_STAGE);
    double margin = CLAMP(MIN(area.width, area.height) * 0.05, 6, 32);
    area = box_inset(area, MIN(area.width * 0.03, 40), margin);

    // The caption has its room whether it needs it or not, so that the glass never moves.
    double caption = area.height < 200 ? LINE_HEIGHT : 2 * LINE_HEIGHT, gap = MIN(margin, 16);
    cut_bottom(&area, caption + gap);
    box_t glass = panel_fit(stage_shown(&scene->viewer->stage), area);
    draw_glass(scene, area);
    draw_caption(scene, (box_t){area.x, glass.y + glass.height + gap, area.width, caption});
}
