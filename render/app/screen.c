#include "render/app/screen.h"

#include "render/app/app.h"
#include "render/png_file.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { USUAL_WIDTH = 1280, USUAL_HEIGHT = 760, PLAIN_DPI = 96 };

// SDL falls back on these when it finds no display, and their windows cannot be seen.
static bool is_unseen(const char *driver) {
    return same_name(driver, "offscreen") || same_name(driver, "dummy") || same_name(driver, "evdev");
}

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && value[0];
}

static bool start_video(failure_t *failure) {
#ifndef __APPLE__
    // Left to search, SDL would take over a bare console, and its probing of Wayland prints errors.
    if (!is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") && !is_set("SDL_VIDEODRIVER"))
        return fail(failure, "there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)");
#endif
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    if (SDL_Init(SDL_INIT_VIDEO) != 0)
        return fail(failure, "there is no display (%s)", SDL_GetError());
    const char *driver = SDL_GetCurrentVideoDriver();
    if (is_unseen(driver))
        return fail(failure, "there is no display (SDL found only its '%s' driver)", driver);
    // X11 takes pixels from shared memory, which is quicker than by way of an OpenGL texture.
    if (same_name(driver, "x11"))
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    return true;
}

bool app_has_display(failure_t *failure) {
    bool has_display = start_video(failure);
    SDL_Quit();
    return has_display;
}

// Other systems scale a window by themselves, and give it more pixels than its size says.
static bool find_scale(double *scale, failure_t *failure) {
    float dpi;
    *scale = 1;
    if (is_set("SEGSIM_SCALE")) {
        if (!parse_number(getenv("SEGSIM_SCALE"), scale, failure) || *scale < 0.5 || *scale > 4)
            return fail(failure, "SEGSIM_SCALE is '%s', not a number from 0.5 to 4", getenv("SEGSIM_SCALE"));
    } else if (same_name(SDL_GetCurrentVideoDriver(), "x11") && SDL_GetDisplayDPI(0, NULL, &dpi, NULL) == 0) {
        *scale = CLAMP(floor(dpi / PLAIN_DPI * 4 + 0.2) / 4, 1.0, 4.0);
    }
    return true;
}

bool screen_open(screen_t *screen, int width, int height, failure_t *failure) {
    *screen = (screen_t){0};
    if (!start_video(failure) || !find_scale(&screen->wanted_scale, failure))
        return false;
    SDL_Rect room;
    if (width == 0) {
        width = (int)(USUAL_WIDTH * screen->wanted_scale);
        height = (int)(USUAL_HEIGHT * screen->wanted_scale);
        if (SDL_GetDisplayUsableBounds(0, &room) == 0) {
            width = MAX(MIN(width, room.w * 9 / 10), APP_LEAST_WIDTH);
            height = MAX(MIN(height, room.h * 9 / 10), APP_LEAST_HEIGHT);
        }
    }
    screen->window = SDL_CreateWindow("segsim", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, width, height,
                                      SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (!screen->window)
        return fail(failure, "cannot open a window: %s", SDL_GetError());
    SDL_SetWindowMinimumSize(screen->window, APP_LEAST_WIDTH, APP_LEAST_HEIGHT);
    return screen_begin(screen, failure);
}

void screen_close(screen_t *screen) {
    cairo_surface_destroy(screen->surface);
    if (screen->window)
        SDL_DestroyWindow(screen->window);
    SDL_Quit();
}

// Type grows with a window that is larger than full HD, and shrinks where the least layout would not fit.
static void choose_scale(screen_t *screen) {
    int units;
    SDL_GetWindowSize(screen->window, &units, NULL);
    double width = screen->width, height = screen->height, pixels_per_unit = width / MAX(units, 1);
    double grown = floor(MIN(width / 1920, height / 1080) * 4) / 4;
    double most = MIN(width / APP_LEAST_WIDTH, height / APP_LEAST_HEIGHT);
    screen->scale = MIN(MAX(screen->wanted_scale * pixels_per_unit, grown > 1 ? grown : 0), most);
    screen->points_per_unit = pixels_per_unit / screen->scale;
}

bool screen_begin(screen_t *screen, failure_t *failure) {
    SDL_Surface *pixels = SDL_GetWindowSurface(screen->window);
    if (!pixels)
        return fail(failure, "cannot draw in the window: %s", SDL_GetError());
    screen->width = pixels->w;
    screen->height = pixels->h;
    choose_scale(screen);
    screen->is_direct = pixels->format->format == SDL_PIXELFORMAT_RGB888;
    cairo_surface_destroy(screen->surface);
    screen->surface = screen->is_direct
                          ? cairo_image_surface_create_for_data(pixels->pixels, CAIRO_FORMAT_RGB24, pixels->w,
                                                                pixels->h, pixels->pitch)
                          : cairo_image_surface_create(CAIRO_FORMAT_RGB24, pixels->w, pixels->h);
    cairo_status_t status = cairo_surface_status(screen->surface);
    return status == CAIRO_STATUS_SUCCESS ||
           fail(failure, "cannot draw in the window: %s", cairo_status_to_string(status));
}

void screen_present(screen_t *screen) {
    cairo_surface_flush(screen->surface);
    SDL_Surface *pixels = screen->is_direct ? NULL : SDL_GetWindowSurface(screen->window);
    if (pixels)
        SDL_ConvertPixels(screen->width, screen->height, SDL_PIXELFORMAT_RGB888,
                          cairo_image_surface_get_data(screen->surface),
                          cairo_image_surface_get_stride(screen->surface), pixels->format->format,
                          pixels->pixels, pixels->pitch);
    SDL_UpdateWindowSurface(screen->window);
}

void screen_toggle_full(screen_t *screen) {
    bool is_full = SDL_GetWindowFlags(screen->window) & SDL_WINDOW_FULLSCREEN;
    SDL_SetWindowFullscreen(screen->window, is_full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

bool screen_save(const screen_t *screen, label_t *name, failure_t *failure) {
    int number = 1;
    do
        *name = label("segsim-%d.png", number++);
    while (access(name->text, F_OK) == 0);
    return png_file_write(screen->surface, name->text, failure);
}
