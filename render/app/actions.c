#include "render/app/actions.h"

#include <math.h>

#define NARROWEST_SPAN (10 * PS_PER_NS)

static const double speeds[] = {1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.25, 0.5, 1, 2, 5, 10, 100, 1000};

// Several keys may come within one frame, so each goes on from where the last was heading.
static ps_t heading_for(const viewer_t *viewer) {
    return MIN(viewer->goal, viewer->history.end);
}

static void toggle_play(viewer_t *viewer) {
    viewer->playing = !viewer->playing;
    if (viewer->playing && viewer->history.ended && heading_for(viewer) == viewer->history.end)
        viewer_seek(viewer, viewer->history.begin);
}

static void go_to_end(viewer_t *viewer, int direction) {
    viewer_seek(viewer, direction * PS_LIMIT);
    if (direction > 0 && viewer->history.live)
        viewer->playing = true;
}

// Pauses at `time`, with the scope on the span around it.
static void stop_at(viewer_t *viewer, ps_t time, ps_t from, ps_t to, double margin) {
    viewer->playing = false;
    viewer_seek(viewer, time);
    if (to > from) {
        viewer->scope.span = (ps_t)CLAMP((double)(to - from) * margin, NARROWEST_SPAN, (double)PS_LIMIT);
        viewer->scope.offset = from + (to - from) / 2 - viewer->goal;
    }
}

static void show_tab(viewer_t *viewer, tab_t tab) {
    if (tab != viewer->panes.tab)
        viewer->scroll = 0;
    viewer->panes.tab = tab;
}

// A step ends where a transfer does, so that the glass shows what it did.
static void step_transfer(viewer_t *viewer, int direction) {
    const survey_t *survey = viewer->history.survey;
    ps_t time = direction > 0 ? heading_for(viewer) : heading_for(viewer) - 1;
    size_t ended = survey_transfers_until(survey, time);
    if (ended > 0 && survey->transfers[ended - 1].end > time)
        ended--;
    if (direction > 0 ? ended == survey->transfer_count : ended == 0) {
        viewer_tell(viewer, false, direction > 0 ? "No later transfer" : "No earlier transfer");
        return;
    }
    const transfer_mark_t *mark = &survey->transfers[direction > 0 ? ended : ended - 1];
    stop_at(viewer, mark->end, mark->time, mark->end, 1.1);
    show_tab(viewer, TAB_TRANSFER);
}

static void step_edge(viewer_t *viewer, int direction) {
    const tape_t *tape = &viewer->history.tape;
    tape_cursor_t cursor = tape_find(tape, direction > 0 ? heading_for(viewer) : heading_for(viewer) - 1);
    sample_t next;
    if (direction > 0 && tape_read(tape, &cursor, viewer->history.end, &next, 1) == 0)
        return;
    stop_at(viewer, cursor.last.time, 0, 0, 0);
}

static void show_breach(viewer_t *viewer, const breach_t *breach) {
    bool is_timing = breach_is_timing(breach);
    ps_t least = is_timing ? (ps_t)(breach->limit * (double)PS_PER_S) : 0;
    ps_t padding = MAX(least - (breach->to - breach->from), 0) / 2;
    stop_at(viewer, breach_time(breach), breach->from - padding, breach->to + padding, is_timing ? 12 : 1.3);
    viewer->focus = *breach;
    viewer->panes.scope |= is_timing;
    show_tab(viewer, TAB_FINDINGS);
}

static void step_finding(viewer_t *viewer, int direction) {
    const survey_t *survey = viewer->history.survey;
    size_t passed =
        survey_breaches_until(survey, direction > 0 ? heading_for(viewer) : heading_for(viewer) - 1);
    // One that lies at the very start has to be reachable too.
    if (direction > 0 && viewer->focus.rule == RULE_NONE && heading_for(viewer) == viewer->history.begin)
        passed = 0;
    if (direction > 0 ? passed == survey->breach_count : passed == 0)
        viewer_tell(viewer, false, direction > 0 ? "No later finding" : "No earlier finding");
    else
        show_breach(viewer, &survey->breaches[direction > 0 ? passed : passed - 1].breach);
}

static void step_speed(viewer_t *viewer, int direction) {
    int index = 0, last = (int)COUNT_OF(speeds) - 1;
    while (index < last && speeds[index] < viewer->speed)
        index++;
    viewer->speed = direction ? speeds[CLAMP(index + direction, 0, last)] : 1;

    // Slow motion is for watching the scope, which should take a few seconds to cross.
    ps_t second = (ps_t)(viewer->speed * (double)PS_PER_S);
    viewer->scope.span = CLAMP(viewer->scope.span, MIN(second / 12, USUAL_SPAN), 6 * second);
    viewer->panes.scope |= viewer->speed < 0.01;
}

static void keep_scope_near(viewer_t *viewer, double offset) {
    ps_t time = heading_for(viewer);
    viewer->scope.offset =
        (ps_t)CLAMP(offset, (double)(viewer->history.begin - time), (double)(viewer->history.end - time));
}

void viewer_zoom(viewer_t *viewer, double factor, double pivot) {
    scope_t *scope = &viewer->scope;
    double widest =
        CLAMP(2 * (double)(viewer->history.end - viewer->history.begin), (double)PS_PER_S, (double)PS_LIMIT);
    double span = CLAMP((double)scope->span * factor, NARROWEST_SPAN, widest);
    keep_scope_near(viewer, (double)scope->offset + pivot * ((double)scope->span - span));
    scope->span = (ps_t)span;
}

void viewer_pan(viewer_t *viewer, double spans) {
    viewer->playing = false;
    keep_scope_near(viewer, (double)viewer->scope.offset + spans * (double)viewer->scope.span);
}

static void zoom_on_playhead(viewer_t *viewer, int direction) {
    double pivot = -(double)viewer->scope.offset / (double)viewer->scope.span;
    viewer->panes.scope = true;
    viewer_zoom(viewer, pow(2, -direction), fabs(pivot) <= 0.5 ? pivot : 0);
}

void viewer_press(viewer_t *viewer, int key, bool latch) {
    if (key && (!viewer->history.live || viewer->history.ended)) {
        viewer_tell(viewer, false, "Keys reach only running firmware. For a recording, use --press.");
        return;
    }
    uint32_t bit = key ? UINT32_C(1) << (key - 1) : 0;
    if (latch)
        viewer->keypad.latched ^= bit;
    else
        viewer->keypad.held = bit;
    if (key && heading_for(viewer) < viewer->history.end)
        go_to_end(viewer, 1);
    viewer->playing |= key != 0;
    viewer_send_keys(viewer);
}

tab_t viewer_tab_count(const viewer_t *viewer) {
    return viewer->part->group[PIN_KS].count > 0 ? TAB_COUNT : TAB_KEYS;
}

static void switch_glass(viewer_t *viewer, int amount) {
    stage_t *stage = &viewer->stage;
    bool grid = amount ? amount > 0 : !stage->shows_grid;
    if (!grid && !stage->panel)
        viewer_tell(viewer, false, "There is no panel: name one with --panel, or drop its file here.");
    stage_show_grid(stage, grid, viewer->replay.chip);
}

static void open_tab(viewer_t *viewer, int amount) {
    tab_t next = viewer->panes.inspector ? (viewer->panes.tab + 1) % viewer_tab_count(viewer) : TAB_CHIP;
    show_tab(viewer, amount < 0 ? next : (tab_t)amount);
    viewer->panes.inspector = true;
}

static void reset_conditions(viewer_t *viewer) {
    viewer_set_supply(viewer, 0);
    viewer_set_temperature(viewer, ROOM_CELSIUS);
}

static void dismiss(viewer_t *viewer) {
    viewer->panes.help = false;
    viewer->notice.shown = false;
    viewer->focus.rule = RULE_NONE;
}

void viewer_act(viewer_t *viewer, action_t action) {
    int amount = action.amount;
    switch (action.kind) {
    case ACTION_PLAY: toggle_play(viewer); break;
    case ACTION_END: go_to_end(viewer, amount); break;
    case ACTION_TRANSFER: step_transfer(viewer, amount); break;
    case ACTION_EDGE: step_edge(viewer, amount); break;
    case ACTION_FINDING: step_finding(viewer, amount); break;
    case ACTION_SPEED: step_speed(viewer, amount); break;
    case ACTION_ZOOM: zoom_on_playhead(viewer, amount); break;
    case ACTION_SUPPLY: viewer_set_supply(viewer, viewer_supply(viewer) + 0.1 * amount); break;
    case ACTION_TEMPERATURE: viewer_set_temperature(viewer, viewer->stage.celsius + 5 * amount); break;
    case ACTION_RESET: reset_conditions(viewer); break;
    case ACTION_GRID: switch_glass(viewer, amount); break;
    case ACTION_SCOPE: viewer->panes.scope ^= true; break;
    case ACTION_INSPECTOR: viewer->panes.inspector ^= true; break;
    case ACTION_TAB: open_tab(viewer, amount); break;
    case ACTION_RULE:
        show_breach(viewer, &viewer->history.survey->head.chip->findings.of[amount].worst);
        break;
    case ACTION_HELP: viewer->panes.help ^= true; break;
    case ACTION_DISMISS: dismiss(viewer); break;
    default: break;
    }
}
