#include "tests/support/rig_bus.h"

#include <stdlib.h>

// The edges of a transfer are planned first and then played in order of time, so that any pace can be had.
typedef struct {
    int count;
    struct edge {
        ps_t time;
        unsigned line;
        bool high;
    } edges[3 * (MOST_PAYLOAD_BITS + 8) + 2];
    ps_t last_rise, last_edge; // of SCL
} plan_t;

static void plan_edge(plan_t *plan, ps_t time, unsigned line, bool high) {
    int at = plan->count++;
    for (; at > 0 && plan->edges[at - 1].time > time; at--)
        plan->edges[at] = plan->edges[at - 1];
    plan->edges[at] = (struct edge){time, line, high};
}

static void plan_bits(plan_t *plan, const pace_t *pace, ps_t first_edge, ps_t low, const payload_t *bits) {
    for (int i = 0; i < bits->length; i++) {
        ps_t rise = first_edge + (pace->idle_high ? low : 0) + i * (pace->high + low);
        ps_t fall = pace->idle_high ? rise - low : rise + pace->high;
        plan_edge(plan, rise - pace->setup, LINE_SDI, bits->bit[i]);
        plan_edge(plan, rise, LINE_SCL, true);
        plan_edge(plan, fall, LINE_SCL, false);
        plan->last_rise = rise;
        plan->last_edge = MAX(rise, fall);
    }
}

static uint64_t play(rig_t *rig, const plan_t *plan) {
    uint64_t heard = 0;
    int clocks = 0;
    for (const struct edge *edge = plan->edges; edge < plan->edges + plan->count; edge++) {
        rig_wait(rig, edge->time - rig->input.time);
        if (edge->line == LINE_SCL && edge->high && rig->input.lines & LINE_SCE && clocks < 64)
            heard |= (uint64_t)rig_line(rig, LINE_SDO) << clocks++;
        rig_set(rig, edge->line, edge->high);
    }
    return heard;
}

void rig_idle(rig_t *rig, bool high) {
    rig->pace.idle_high = high;
    rig_wait(rig, rig->pace.gap);
    rig_set(rig, LINE_SCL, high);
}

static ps_t after_rest(const rig_t *rig) {
    return rig->input.time + rig->pace.gap + rig->pace.setup;
}

void rig_shift(rig_t *rig, const payload_t *bits) {
    plan_t plan = {0};
    plan_bits(&plan, &rig->pace, after_rest(rig), rig->pace.low, bits);
    play(rig, &plan);
    rig_wait(rig, rig->pace.gap);
}

payload_t rig_address_bits(int address) {
    payload_t bits = {.length = 8};
    for (int i = 0; i < 8; i++)
        bits.bit[i] = address >> i & 1;
    return bits;
}

static uint64_t exchange(rig_t *rig, int address, const payload_t *payload, ps_t low) {
    const pace_t *pace = &rig->pace;
    payload_t address_bits = rig_address_bits(address);
    plan_t plan = {0};
    plan_bits(&plan, pace, after_rest(rig), pace->low, &address_bits);
    ps_t open = plan.last_edge + pace->wait;
    plan_edge(&plan, open, LINE_SCE, true);
    plan_bits(&plan, pace, open + pace->lead, low, payload);
    plan_edge(&plan, MAX(plan.last_rise, open) + pace->hold, LINE_SCE, false);
    return play(rig, &plan);
}

void rig_transfer(rig_t *rig, int address, const payload_t *payload) {
    exchange(rig, address, payload, rig->pace.low);
}

uint64_t rig_read_keys(rig_t *rig, int clocks) {
    return exchange(rig, KEY_READ_ADDRESS, &(payload_t){.length = clocks}, rig->pace.read_low);
}

payload_t rig_payload(const rig_t *rig, int layout) {
    return sheet_encode(&rig->sheet->layouts[layout], rig->values);
}

void rig_send(rig_t *rig, int layout) {
    payload_t payload = rig_payload(rig, layout);
    rig_transfer(rig, rig->sheet->address, &payload);
}

static void refresh_i2c(rig_t *rig) {
    const int *values = rig->values;
    rig_i2c(
        rig,
        label("S 7C %X %X %X 00", 0xE2 | values[R_FC] << 2, 0xC0 | values[R_CT], 0xF8 | values[R_SC]).text);
    for (int seg = 0; seg < rig->sheet->segs; seg++) {
        int byte = 0;
        for (int com = 0; com < 8; com++)
            byte = byte << 1 | values[R_D + 8 * seg + com];
        rig_i2c(rig, label("%X", byte).text);
    }
    rig_i2c(rig, label("P S 7C %X P", 0xF0 | values[R_FL] << 2 | !values[R_BU]).text);
}

void rig_refresh(rig_t *rig) {
    if (rig->sheet->i2c)
        refresh_i2c(rig);
    for (int i = (int)COUNT_OF(rig->sheet->layouts) - 1; i >= 0; i--)
        if (rig->sheet->layouts[i].length &&
            sheet_layout_is_used(rig->sheet, &rig->sheet->layouts[i], rig->values))
            rig_send(rig, i);
}

// From the fall of SCL to its next rise.
static void low_phase(rig_t *rig, bool sda) {
    rig_wait(rig, rig->pace.low - rig->pace.setup);
    rig_set(rig, LINE_SDA, sda);
    rig_wait(rig, rig->pace.setup);
    rig_set(rig, LINE_SCL, true);
}

void rig_start(rig_t *rig) {
    bool repeated = !(rig->input.lines & LINE_SCL);
    if (repeated)
        low_phase(rig, true);
    rig_wait(rig, repeated ? rig->pace.start_setup : rig->pace.gap);
    rig_set(rig, LINE_SDA, false);
    rig_wait(rig, rig->pace.start_hold);
    rig_set(rig, LINE_SCL, false);
}

void rig_stop(rig_t *rig) {
    if (rig->input.lines & LINE_SCL) {
        rig_wait(rig, rig->pace.gap);
        rig_set(rig, LINE_SCL, false);
    }
    low_phase(rig, false);
    rig_wait(rig, rig->pace.stop_setup);
    rig_set(rig, LINE_SDA, true);
}

int rig_i2c_bits(rig_t *rig, int byte, int count) {
    int heard = 0;
    for (int i = 0; i < count; i++) {
        low_phase(rig, byte >> (7 - i) & 1);
        heard = heard << 1 | rig_line(rig, LINE_SDA);
        rig_wait(rig, rig->pace.high);
        rig_set(rig, LINE_SCL, false);
    }
    return heard;
}

int rig_i2c(rig_t *rig, const char *traffic) {
    int acknowledged = 0;
    for (const char *word = traffic; *word; word += strspn(word, " ")) {
        if (*word == 'S') {
            rig_start(rig);
        } else if (*word == 'P') {
            rig_stop(rig);
        } else {
            rig_i2c_bits(rig, (int)strtol(word, NULL, 16), 8);
            acknowledged += !rig_i2c_bits(rig, 0xFF, 1);
        }
        word += strcspn(word, " ");
    }
    return acknowledged;
}

int rig_read_register(rig_t *rig, int address) {
    rig_i2c(rig, label("S 7C %X S 7D", 0x80 | address).text);
    int value = rig_i2c_bits(rig, 0xFF, 8);
    rig_i2c_bits(rig, 0xFF, 1);
    rig_stop(rig);
    return value;
}
