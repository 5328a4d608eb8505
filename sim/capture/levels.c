#include "sim/capture/levels.h"

#include <stdlib.h>

enum { PREFIX_CHANGES = 1 << 20 };

// In volts. A swing of the first size is surely a signal; one under the second is surely noise.
static const float sure_swing = 1.0F, least_swing = 0.2F;

// With no signal to go by, the threshold falls at 1.4 V, which suits TTL and both 3.3 V and 5 V CMOS.
static const float default_high = 2.8F;

typedef struct {
    bool was_wanted, seen;
    float least, most, last;
    ps_t since;
    double sum[2], weight[2]; // below and above the middle
} tally_t;

static void widen(tally_t *tally, float volts) {
    tally->least = tally->seen ? MIN(tally->least, volts) : volts;
    tally->most = tally->seen ? MAX(tally->most, volts) : volts;
    tally->seen = true;
}

// Goes past the usual prefix only while the lines are idle. Gives the number of changes that it took.
static bool find_ranges(capture_t *capture, tally_t *tallies, uint64_t *taken, failure_t *failure) {
    uint64_t idle = 0;
    bool moved = false;
    if (!capture_start(capture, failure))
        return false;
    do {
        if (!capture_read(capture, failure))
            return false;
        for (const change_t *change = capture->changes; change < capture->changes + capture->count;
             change++) {
            tally_t *tally = &tallies[change->signal];
            widen(tally, change->volts);
            moved = moved || tally->most - tally->least >= sure_swing;
        }
        *taken += capture->count;
        idle = moved ? idle : *taken;
    } while (capture->count > 0 && *taken < idle + PREFIX_CHANGES);
    return true;
}

static void weigh(tally_t *tally, ps_t until) {
    int half = tally->last > tally->least / 2 + tally->most / 2;
    double weight = (double)(until - tally->since) + 1;
    tally->sum[half] += weight * tally->last;
    tally->weight[half] += weight;
}

// A level is the mean over time of its half of the range, so that ringing and spikes hardly move it.
static bool find_means(capture_t *capture, tally_t *tallies, uint64_t changes, failure_t *failure) {
    if (!capture_start(capture, failure))
        return false;
    for (size_t i = 0; i < capture->signal_count; i++)
        tallies[i].seen = false;
    ps_t now = 0;
    for (uint64_t taken = 0; taken < changes; taken += MAX(capture->count, 1)) {
        if (!capture_read(capture, failure))
            return false;
        for (const change_t *change = capture->changes; change < capture->changes + capture->count;
             change++) {
            tally_t *tally = &tallies[change->signal];
            now = change->time;
            if (tally->seen)
                weigh(tally, now);
            tally->seen = true;
            tally->last = change->volts;
            tally->since = now;
        }
    }
    for (size_t i = 0; i < capture->signal_count; i++)
        if (tallies[i].seen)
            weigh(&tallies[i], now);
    return true;
}

static double swing(const comparator_t *comparator) {
    return (double)comparator->high - comparator->low;
}

// A signal that only shows noise takes the levels of the widest one.
static void set_levels(const capture_t *capture, const tally_t *tallies, comparator_t *comparators) {
    comparator_t widest = {0};
    for (size_t i = 0; i < capture->signal_count; i++) {
        if (tallies[i].weight[0] == 0 || tallies[i].weight[1] == 0)
            continue;
        comparators[i].low = (float)(tallies[i].sum[0] / tallies[i].weight[0]);
        comparators[i].high = (float)(tallies[i].sum[1] / tallies[i].weight[1]);
        if (swing(&comparators[i]) > swing(&widest))
            widest = comparators[i];
    }
    double enough = CLAMP(swing(&widest) / 2, least_swing, sure_swing);
    if (swing(&widest) < least_swing)
        widest = (comparator_t){.high = default_high};
    for (size_t i = 0; i < capture->signal_count; i++) {
        if (!capture->signals[i].wanted)
            continue;
        comparators[i].measured = true;
        if (swing(&comparators[i]) < enough) {
            comparators[i].low = widest.low;
            comparators[i].high = widest.high;
        }
    }
}

bool measure_levels(capture_t *capture, comparator_t *comparators, failure_t *failure) {
    tally_t *tallies = allocate(capture->signal_count, sizeof *tallies, failure);
    if (!tallies)
        return false;
    for (size_t i = 0; i < capture->signal_count; i++) {
        capture_signal_t *signal = &capture->signals[i];
        tallies[i].was_wanted = signal->wanted;
        signal->wanted = signal->wanted && signal->analog && !comparators[i].passes_volts;
    }
    uint64_t changes = 0;
    bool ok =
        find_ranges(capture, tallies, &changes, failure) && find_means(capture, tallies, changes, failure);
    if (ok)
        set_levels(capture, tallies, comparators);
    for (size_t i = 0; i < capture->signal_count; i++)
        capture->signals[i].wanted = tallies[i].was_wanted;
    free(tallies);
    return ok;
}
