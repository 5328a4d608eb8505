#include "sim/drive.h"

#include <math.h>

static int steps_per_frame(const scan_t *scan) {
    return scan->frame_inversion ? scan->duty : 2 * scan->duty;
}

// Step k starts floor(k * N / m) ticks after the origin, in any frame.
static tick_t step_start(const scan_t *scan, int64_t step) {
    return step * scan->frame_ticks / steps_per_frame(scan);
}

static int64_t steps_since_origin(const scan_t *scan, tick_t tick) {
    return ((tick - scan->origin + 1) * steps_per_frame(scan) - 1) / scan->frame_ticks;
}

int scan_step_at(const scan_t *scan, tick_t tick) {
    return (int)(steps_since_origin(scan, tick) % (2 * scan->duty));
}

int scan_step_ticks(const scan_t *scan, int step) {
    return (int)(step_start(scan, step + 1) - step_start(scan, step));
}

static int selected_slot(const scan_t *scan, int step) {
    return scan->frame_inversion ? step % scan->duty : step / 2;
}

// `level` is for the polarity in which the selected common is low.
static int with_polarity(const scan_t *scan, int step, int level) {
    bool second_half = scan->frame_inversion ? step >= scan->duty : step % 2;
    return second_half != scan->starts_high ? LEVEL_TOP - level : level;
}

int scan_common_level(const scan_t *scan, int step, int slot) {
    int idle = LEVEL_TOP - LEVEL_TOP / scan->bias;
    return with_polarity(scan, step, slot == selected_slot(scan, step) ? 0 : idle);
}

int scan_segment_level(const scan_t *scan, int step, unsigned data) {
    int off = MAX(LEVEL_TOP - 2 * LEVEL_TOP / scan->bias, 0);
    if (scan->bias == 2 && scan->off_at_middle)
        off = LEVEL_TOP / 2;
    return with_polarity(scan, step, data >> selected_slot(scan, step) & 1 ? LEVEL_TOP : off);
}

double scan_rms(const scan_t *scan, int slot, unsigned data) {
    double squares = 0;
    for (int step = 0; step < 2 * scan->duty; step++) {
        int across = scan_common_level(scan, step, slot) - scan_segment_level(scan, step, data);
        squares += (double)(across * across) * scan_step_ticks(scan, step);
    }
    return sqrt(squares / (double)step_start(scan, 2 * scan->duty)) / LEVEL_TOP;
}

static tick_t period_end(tick_t origin, int period, tick_t tick) {
    return tick + period - (tick - origin) % period;
}

void scan_update(scan_t *scan, scan_t wanted, tick_t tick) {
    bool undisturbed = scan->running && scan->duty == wanted.duty &&
                       scan->frame_ticks == wanted.frame_ticks &&
                       scan->frame_inversion == wanted.frame_inversion;
    wanted.origin = undisturbed ? scan->origin : tick;
    wanted.stops_at = TICK_NEVER;
    *scan = wanted;
}

void scan_wind_down(scan_t *scan, scan_t wanted, tick_t tick) {
    wanted.running = scan->running && tick < scan->stops_at;
    scan_update(scan, wanted, tick);
    if (scan->running)
        scan->stops_at = period_end(scan->origin, scan->frame_ticks, tick);
}

static int on_ticks_at(const pwm_t *pwm, tick_t tick) {
    return tick < pwm->change ? pwm->old_on_ticks : pwm->on_ticks;
}

void pwm_update(pwm_t *pwm, pwm_t wanted, tick_t tick) {
    if (!pwm->running || !wanted.running || pwm->period != wanted.period) {
        *pwm = wanted;
        pwm->origin = pwm->change = tick;
    } else if (wanted.on_ticks != pwm->on_ticks) {
        pwm->old_on_ticks = on_ticks_at(pwm, tick);
        pwm->on_ticks = wanted.on_ticks;
        pwm->change = period_end(pwm->origin, pwm->period, tick);
    }
}

// The tick within the running period at which the level turns over.
static tick_t pwm_turn(const pwm_t *pwm, tick_t tick) {
    int on_ticks = on_ticks_at(pwm, tick);
    return period_end(pwm->origin, pwm->period, tick) - (pwm->on_at_end ? on_ticks : pwm->period - on_ticks);
}

bool pwm_is_on(const pwm_t *pwm, tick_t tick) {
    return pwm->running && (tick >= pwm_turn(pwm, tick)) == pwm->on_at_end;
}

static bool is_pulsing(const key_pulses_t *pulses, tick_t tick) {
    return pulses->running && tick - pulses->origin < (tick_t)KEY_PULSES * pulses->pulse_ticks;
}

unsigned key_pulses_at(const key_pulses_t *pulses, tick_t tick) {
    if (!is_pulsing(pulses, tick))
        return pulses->standby;
    return pulses->standby & 1U << (tick - pulses->origin) / pulses->pulse_ticks % KEY_ROWS;
}

tick_t drive_next_edge(const drive_t *drive, tick_t tick) {
    tick_t next = TICK_NEVER;
    if (drive->scan.running)
        next = drive->scan.origin + step_start(&drive->scan, steps_since_origin(&drive->scan, tick) + 1);
    for (const pwm_t *pwm = drive->pwm; pwm < drive->pwm + MAX_PORTS; pwm++) {
        if (!pwm->running)
            continue;
        tick_t turn = pwm_turn(pwm, tick);
        tick_t edge = turn > tick ? turn : period_end(pwm->origin, pwm->period, tick);
        next = MIN(next, edge);
    }
    if (is_pulsing(&drive->keys, tick)) {
        tick_t edge = period_end(drive->keys.origin, drive->keys.pulse_ticks, tick);
        next = MIN(next, edge);
    }
    return next;
}
