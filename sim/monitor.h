// Watches the supply and the drive for what harms or spoils the glass.
//
// Firmware passes through odd states on its way to a good one: the transfer that turns the display on comes
// before the one with the rest of the data. So a condition is reported only once it has lasted.
#pragma once

#include "sim/drive.h"

struct chip;

enum { CONDITION_COUNT = 11 };

typedef struct {
    ps_t since[CONDITION_COUNT]; // PS_NEVER while the condition is false
    bool reported[CONDITION_COUNT];
    rule_t rule[CONDITION_COUNT]; // the one it was reported under
    ps_t due;                     // when the next one will have lasted
} monitor_t;

void monitor_init(monitor_t *monitor);

// Looks again, at chip->now. `last_look` also reports what has not lasted yet but was left that way.
void monitor_update(struct chip *chip, bool last_look);
