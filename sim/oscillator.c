#include "sim/oscillator.h"

// Every tick is worked out from the start of the run with 128-bit products, so no error builds up.
__extension__ typedef __int128 wide_t;

#define PS_MILLIHERTZ (PS_PER_S * 1000)

void oscillator_set_mode(oscillator_t *oscillator, oscillator_mode_t mode, ps_t now) {
    if (mode == oscillator->mode)
        return;
    oscillator->count = oscillator_tick_at(oscillator, now);
    oscillator->since = now;
    oscillator->mode = mode;
}

tick_t oscillator_tick_at(const oscillator_t *oscillator, ps_t time) {
    if (oscillator->mode != OSCILLATOR_INTERNAL)
        return oscillator->count;
    wide_t elapsed = (wide_t)time - oscillator->since + 1;
    return oscillator->count + (tick_t)((elapsed * oscillator->millihertz - 1) / PS_MILLIHERTZ);
}

ps_t oscillator_time_of(const oscillator_t *oscillator, tick_t tick) {
    if (oscillator->mode != OSCILLATOR_INTERNAL || tick == TICK_NEVER)
        return PS_NEVER;
    wide_t time =
        oscillator->since + (wide_t)(tick - oscillator->count) * PS_MILLIHERTZ / oscillator->millihertz;
    return time < PS_NEVER ? (ps_t)time : PS_NEVER;
}
