// The app's loop: events in, frames out. Only this file reads the wall clock.
#include "render/app/app.h"

#include "panels/fields.h"
#include "render/app/bindings.h"
#include "render/app/scene.h"
#include "render/app/screen.h"
#include "render/app/words.h"
#include "sim/support/encoding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FRAME_S (1 / 62.5)
#define WORK_S 0.006        // of each frame, for reading and tracing
#define FIRST_READ_S 1.0    // before the window opens, so that most faulty files are refused without one
#define LONGEST_STEP_S 0.25 // a stall, or a suspended machine, does not make the playhead leap
#define PANEL_POLL_S 0.25
#define NOTICE_S 3.0
#define ERROR_NOTICE_S 15.0

enum { LONGEST_TITLE_NAME = 100 };

typedef struct {
    const app_request_t *request;
    app_stats_t *stats;
    screen_t screen;
    pointer_t pointer;
    SDL_KeyboardEvent last_key;
    viewer_t *viewer;
    bool is_first_input;
    char title[256];

    double opened, last_frame, last_poll;
    double beat; // when the last frame was due, so that waking a little late does not slow the pace
    bool needs_frame, has_work, wants_screenshot, quits;
} app_t;

static double wall_clock(void) {
    return (double)SDL_GetPerformanceCounter() / (double)SDL_GetPerformanceFrequency();
}

static void act(app_t *app, action_t action) {
    if (action.kind == ACTION_QUIT)
        app->quits = true;
    else if (action.kind == ACTION_SCREENSHOT)
        app->wants_screenshot = true;
    else if (action.kind == ACTION_FULL_SCREEN)
        screen_toggle_full(&app->screen);
    else
        viewer_act(app->viewer, action);
}

// A panel that was dropped stays, if it suits the new chip.
static bool open_input(app_t *app, const char *path, failure_t *failure) {
    app_input_t input;
    if (!app->request->open(app->request->context, path, &input, failure))
        return false;
    viewer_t *old = app->viewer, *viewer = viewer_create(&input, failure);
    if (!viewer) {
        app->quits = true; // the old input would not outlast another drop
        return false;
    }
    viewer->panes = old->panes;
    viewer->panes.tab = TAB_CHIP;
    failure_t unsuited;
    if (old->stage.loaded)
        viewer_load_panel(viewer, old->stage.file.path, &unsuited);
    viewer_destroy(old);
    app->viewer = viewer;
    app->is_first_input = false;
    app->last_frame = wall_clock();
    return true;
}

static void open_dropped(app_t *app, const char *path) {
    failure_t failure;
    if (!(has_suffix(path, ".json") ? viewer_load_panel(app->viewer, path, &failure)
                                    : open_input(app, path, &failure)))
        viewer_tell(app->viewer, true, failure.message);
}

static void move_pointer(app_t *app, int x, int y) {
    double factor = app->screen.points_per_unit;
    pointer_move(&app->pointer, app->viewer, (point_t){x * factor, y * factor});
}

static void click(app_t *app, const SDL_MouseButtonEvent *event) {
    move_pointer(app, event->x, event->y);
    if (event->state == SDL_PRESSED &&
        (event->button == SDL_BUTTON_LEFT || event->button == SDL_BUTTON_RIGHT))
        act(app, pointer_press(&app->pointer, app->viewer, event->button == SDL_BUTTON_RIGHT));
    else if (event->button == SDL_BUTTON_LEFT)
        pointer_release(&app->pointer, app->viewer);
}

// Only steps repeat while a key is held. The left Alt belongs to the desktop; the right may be AltGr.
static void act_on_key(app_t *app, const char *name) {
    action_t action = binding_find(name);
    if (!(app->last_key.keysym.mod & KMOD_LALT) && (!app->last_key.repeat || action.amount != 0))
        act(app, action);
}

// Keys that type a character come as text too, which is right on any layout of keyboard.
static void press_key(app_t *app, const SDL_KeyboardEvent *event) {
    const char *name = SDL_GetKeyName(event->keysym.sym);
    app->last_key = *event;
    if (strlen(name) > 1)
        act_on_key(app, name);
}

static void take_event(app_t *app, const SDL_Event *event) {
    switch (event->type) {
    case SDL_QUIT: app->quits = true; break;
    case SDL_KEYDOWN: press_key(app, &event->key); break;
    case SDL_TEXTINPUT: act_on_key(app, event->text.text); break;
    case SDL_MOUSEMOTION: move_pointer(app, event->motion.x, event->motion.y); break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP: click(app, &event->button); break;
    case SDL_MOUSEWHEEL: pointer_wheel(&app->pointer, app->viewer, event->wheel.x, event->wheel.y); break;
    case SDL_DROPFILE:
        open_dropped(app, event->drop.file);
        SDL_free(event->drop.file);
        break;
    case SDL_DROPTEXT: SDL_free(event->drop.file); break;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE)
            app->pointer.in_window = false;
        break;
    default: return;
    }
    app->needs_frame = true;
}

// While only the clock and the playhead move, half the frames will do.
static bool is_lively(const viewer_t *viewer) {
    const stage_t *stage = &viewer->stage;
    return viewer->panes.scope || glass_is_moving(&stage->glass, stage_shown(stage), viewer_time(viewer));
}

// When there is next something to do, if no event comes first.
static double next_deadline(const app_t *app) {
    const viewer_t *viewer = app->viewer;
    if (app->needs_frame || app->has_work)
        return app->beat + (viewer->jumps ? 0 : FRAME_S);
    if (viewer->playing)
        return app->beat + (is_lively(viewer) ? FRAME_S : 2 * FRAME_S);
    double deadline = viewer->stage.file.path[0] ? app->last_poll + PANEL_POLL_S : HUGE_VAL;
    return viewer->notice.shown ? MIN(deadline, viewer->notice.expires) : deadline;
}

static void wait_for_frame(app_t *app) {
    for (SDL_Event event; !app->quits;) {
        while (SDL_PollEvent(&event))
            take_event(app, &event);
        double wait = next_deadline(app) - wall_clock();
        if (wait < 0.001 || app->quits)
            return;
        if (SDL_WaitEventTimeout(&event, wait == HUGE_VAL ? -1 : (int)(wait * 1000)))
            take_event(app, &event);
    }
}

// Does one step at least. True if there is more to do.
static bool read_until(app_t *app, double deadline) {
    bool has_more = viewer_work(app->viewer);
    while (has_more && wall_clock() < deadline)
        has_more = viewer_work(app->viewer);
    if (app->viewer->history.ended && app->stats->load_s == 0)
        app->stats->load_s = wall_clock() - app->opened;
    return has_more;
}

static bool trace_until(viewer_t *viewer, const layout_t *layout, double deadline) {
    scope_aim(viewer, layout);
    while (trace_work(&viewer->scope.trace, &viewer->history))
        if (wall_clock() > deadline)
            return true;
    return false;
}

// The title says what the glass reads, for task bars and screen readers.
static void set_title(app_t *app) {
    const viewer_t *viewer = app->viewer;
    const panel_t *panel = viewer->stage.panel;
    char title[sizeof app->title];
    utf8_for_drawing(title, LONGEST_TITLE_NAME, viewer->input.name);
    if (panel && panel->field_count > 0)
        text_append(title, sizeof title, " [%s]", panel_read_field(panel, 0, viewer->replay.chip).text);
    if (!viewer->playing)
        text_append(title, sizeof title, " at %s", clock_words(viewer_time(viewer), 6).text);
    text_append(title, sizeof title, " - segsim");
    if (strcmp(title, app->title) != 0)
        SDL_SetWindowTitle(app->screen.window, title);
    text_copy(app->title, sizeof app->title, title);
}

// The picture is saved without the message about the one before.
static void take_screenshot(app_t *app, const layout_t *layout) {
    viewer_t *viewer = app->viewer;
    viewer->notice.shown &= viewer->notice.is_error;
    scene_draw(app->screen.surface, layout, viewer, &app->pointer);
    label_t name;
    failure_t failure;
    bool saved = screen_save(&app->screen, &name, &failure);
    viewer_tell(viewer, !saved, saved ? label("Saved %s", name.text).text : failure.message);
    app->wants_screenshot = false;
}

static void count_frame(app_t *app, bool played, bool sought, double interval) {
    app_stats_t *stats = app->stats;
    double spent = wall_clock() - app->last_frame;
    stats->width = app->screen.width;
    stats->height = app->screen.height;
    if (sought) {
        stats->seeks++;
        stats->seeking_s += spent;
        stats->worst_seek_s = MAX(stats->worst_seek_s, spent);
    } else if (played) {
        stats->frames++;
        stats->playing_s += interval;
        stats->drawing_s += spent;
    }
}

static bool make_frame(app_t *app, bool was_playing, failure_t *failure) {
    viewer_t *viewer = app->viewer;
    double now = wall_clock(), interval = now - app->last_frame;
    double seconds = was_playing ? MIN(interval, LONGEST_STEP_S) : 0;
    bool sought = viewer->jumps && app->last_frame > 0 && (viewer->history.ended || viewer->history.live);
    app->last_frame = now;
    app->beat = now - app->beat < 2 * FRAME_S ? MIN(app->beat + FRAME_S, now) : now;
    app->needs_frame = false;
    if (!screen_begin(&app->screen, failure))
        return false;
    layout_t layout = layout_make(&viewer->panes, app->screen.width, app->screen.height, app->screen.scale);

    viewer_pass_time(viewer, seconds);
    app->has_work = read_until(app, now + WORK_S);
    viewer_catch_up(viewer, seconds);
    if (viewer->panes.scope)
        app->has_work |= trace_until(viewer, &layout, now + WORK_S);
    if (app->wants_screenshot)
        take_screenshot(app, &layout);
    scene_draw(app->screen.surface, &layout, viewer, &app->pointer);
    screen_present(&app->screen);
    set_title(app);
    count_frame(app, was_playing && viewer->playing, sought, interval);
    return true;
}

static void poll_timers(app_t *app) {
    double now = wall_clock();
    notice_t *notice = &app->viewer->notice;
    if (notice->shown && notice->expires == 0)
        notice->expires = now + (notice->is_error ? ERROR_NOTICE_S : NOTICE_S);
    if (notice->shown && now >= notice->expires) {
        notice->shown = false;
        app->needs_frame = true;
    }
    app->needs_frame |= viewer_reload_panel(app->viewer);
    app->last_poll = now;
}

static bool run(app_t *app, failure_t *failure) {
    const app_request_t *request = app->request;
    viewer_t *viewer = app->viewer;
    read_until(app, app->opened + FIRST_READ_S);
    if (viewer->history.failed)
        return fail(failure, "%s", viewer->history.failure.message);
    if (request->paused) {
        viewer->playing = false;
        viewer_seek(viewer, request->at);
    }
    if (!screen_open(&app->screen, request->width, request->height, failure))
        return false;
    viewer->panes.inspector = app->screen.width / app->screen.scale >= 1000;

    app->needs_frame = true;
    for (bool was_playing = false; !app->quits; wait_for_frame(app)) {
        poll_timers(app);
        if ((app->needs_frame || app->has_work || app->viewer->playing) &&
            !make_frame(app, was_playing, failure))
            return false;
        was_playing = app->viewer->playing;
    }
    const history_t *history = &app->viewer->history;
    return !app->is_first_input || !history->failed || fail(failure, "%s", history->failure.message);
}

bool app_run(const app_request_t *request, app_stats_t *stats, failure_t *failure) {
    *stats = (app_stats_t){0};
    app_t app = {.request = request, .stats = stats, .is_first_input = true, .opened = wall_clock()};
    app.viewer = viewer_create(&request->input, failure);
    bool ok = app.viewer && run(&app, failure);
    screen_close(&app.screen);
    viewer_destroy(app.viewer);
    return ok;
}
