// What happens when SCE falls on a write: which layout is this, is it whole, and are its fixed bits right?
#include "models/ccb/engine.h"

#include <stdlib.h>
#include <string.h>

// A payload is told by its end, where the direction and the control bits are, whatever its length.
static int bit_from_end(const ccb_bus_t *bus, const ccb_layout_t *layout, int position) {
    int at = (int)bus->bits - (layout->length - position);
    return at >= 0 && at < TRANSFER_BITS ? bus->payload[at] : 0;
}

static int direction_sent(const ccb_t *ccb, const ccb_layout_t *layout) {
    int direction = 0;
    for (int at = layout->length - ccb->description->direction_bits; at < layout->length; at++)
        direction = direction << 1 | bit_from_end(&ccb->bus, layout, at);
    return direction;
}

static bool ends_like(const ccb_t *ccb, const ccb_layout_t *layout) {
    if (direction_sent(ccb, layout) != layout->direction)
        return false;
    if (layout->when_field == CCB_NO_FIELD)
        return true;
    uint32_t value = 0;
    for (int bit = 0; bit < ccb->chip.part->registers[layout->when_field].width; bit++) {
        int position = ccb_layout_position(layout, ccb->description->fields[layout->when_field].cell[bit]);
        value = value << 1 | (uint32_t)bit_from_end(&ccb->bus, layout, position);
    }
    return value == layout->when_value;
}

// The layout that the payload was most likely meant to follow. A bit too many or too few garbles its end, so
// a length that is nearly right counts for more than an end that looks right.
static const ccb_layout_t *likeliest_layout(const ccb_t *ccb) {
    enum { NEARLY = 8 };
    const ccb_layout_t *best = ccb->description->layouts;
    int64_t best_cost = INT64_MAX;
    for (int i = 0; i < ccb->description->layout_count; i++) {
        const ccb_layout_t *layout = &ccb->description->layouts[i];
        int64_t miss = llabs((int64_t)ccb->bus.bits - layout->length);
        bool alike = ends_like(ccb, layout);
        int64_t cost = 2 * miss + !alike;
        if (!alike && (miss == 0 || miss >= NEARLY))
            cost += INT32_MAX;
        if (cost < best_cost) {
            best = layout;
            best_cost = cost;
        }
    }
    return best;
}

static breach_t breach_of(rule_t rule, const transfer_t *transfer) {
    return (breach_t){.rule = rule, .from = transfer->open, .to = transfer->end};
}

static const char *mend_for_length(const transfer_t *transfer, const ccb_layout_t *layout) {
    if (transfer->bits == transfer->expected_bits + ADDRESS_BITS)
        return "that is one byte too many: the address goes out while SCE is low, and only then";
    if (transfer->bits == 0)
        return "SCE must stay high until the last bit is out: wait for the SPI peripheral before lowering it";
    if (layout->when_field != CCB_NO_FIELD && transfer->bits % 8 == 0)
        return "the length of this transfer depends on the duty that it carries: make the two agree";
    if (layout->assumed)
        return "count the clocks while SCE is high; if your datasheet agrees with the firmware, correct the "
               "assumed layout (segsim chips --help)";
    return "count the clocks while SCE is high, with the fixed zeros and the direction bits, and look for "
           "glitches on SCL";
}

static void report_length(ccb_t *ccb, transfer_t *transfer, const ccb_layout_t *layout) {
    bool dropped = transfer->verdict == VERDICT_REJECTED;
    transfer->expected_bits = (uint32_t)layout->length;
    breach_t breach = breach_of(RULE_BIT_COUNT, transfer);
    breach.severity = dropped ? SEVERITY_ERROR : SEVERITY_WARNING;
    breach.has_measure = true;
    breach.measured = transfer->bits;
    breach.limit = layout->length;
    chip_report(&ccb->chip, breach, "a transfer to %02XH has %u bits, not %d, so the chip %s\n%s",
                (unsigned)transfer->address, (unsigned)transfer->bits, layout->length,
                dropped ? "drops it" : "keeps only the last ones", mend_for_length(transfer, layout));
}

static void report_direction(ccb_t *ccb, const transfer_t *transfer, const ccb_layout_t *layout) {
    ccb_layout_t sent = {.direction = direction_sent(ccb, layout)};
    chip_report(&ccb->chip, breach_of(RULE_DIRECTION, transfer),
                "a transfer ends in %s, which names none of this chip's transfers, so the chip drops it\n"
                "the direction bits are the last on the wire: check them, and the bit order within each byte",
                ccb_layout_name(ccb->description, &sent).text);
}

static bool accept_or_report(ccb_t *ccb, transfer_t *transfer, const ccb_layout_t *layout) {
    bool whole = (int)transfer->bits == layout->length;
    bool shifts = ccb->description->shift_register && transfer->bits > 0 && transfer->bits <= TRANSFER_BITS;
    if (!whole && !shifts)
        transfer->reason = RULE_BIT_COUNT;
    else if (!ends_like(ccb, layout))
        transfer->reason = RULE_DIRECTION;
    transfer->verdict = transfer->reason == RULE_NONE ? VERDICT_ACCEPTED : VERDICT_REJECTED;
    if (transfer->reason == RULE_DIRECTION)
        report_direction(ccb, transfer, layout);
    else if (transfer->reason == RULE_BIT_COUNT || (int)transfer->bits > layout->length)
        report_length(ccb, transfer, layout);
    return transfer->verdict == VERDICT_ACCEPTED;
}

// The position of the first bit in a stretch that is not `wanted`, or -1.
static int find_other(const uint8_t *payload, int skip, int from, int to, bool wanted) {
    from = MAX(from, skip);
    const uint8_t *other = from < to ? memchr(payload + (from - skip), !wanted, (size_t)(to - from)) : NULL;
    return other ? (int)(other - payload) + skip : -1;
}

static void check_fixed_bits(ccb_t *ccb, const transfer_t *transfer, const uint8_t *payload, int skip) {
    const ccb_description_t *description = ccb->description;
    const ccb_layout_t *layout = &description->layouts[transfer->layout];
    int duty = ccb->mode.scan.duty;
    bool duty_known = ccb_field_is_written(ccb, description->duty.field);
    int in_use = ccb_display_bits(description, duty);
    for (const ccb_run_t *run = layout->runs; run < layout->runs + layout->run_count; run++) {
        // Where a duty uses fewer display bits, zeros take their place.
        bool spare = run->kind == RUN_CELLS && run->cell < CCB_DISPLAY_CELLS && duty_known;
        if (!spare && run->kind != RUN_ZEROS && run->kind != RUN_ONES)
            continue;
        int from = run->at + (spare ? MAX(in_use - run->cell, 0) : 0);
        int wrong = find_other(payload, skip, from, run->at + run->length, run->kind == RUN_ONES);
        if (wrong < 0)
            continue;
        breach_t breach = breach_of(RULE_FIXED_BITS, transfer);
        breach.severity = spare ? SEVERITY_WARNING : SEVERITY_ERROR;
        if (!chip_report_repeat(&ccb->chip, breach))
            chip_report(&ccb->chip, breach, "in %s, bit %d after the address (from 1) must be %d%s\n%s",
                        ccb_layout_name(description, layout).text, wrong + 1, run->kind == RUN_ONES,
                        spare ? label(": 1/%d duty uses only D1..D%d", duty, in_use).text : "",
                        spare ? "clear the spare display bits, or set the duty that they are meant for"
                              : "check where the fields lie, and the bit order within each byte");
    }
}

static void note_assumed_layout(ccb_t *ccb, const transfer_t *transfer, const ccb_layout_t *layout) {
    const part_t *part = ccb->chip.part;
    if (layout->assumed && ccb->chip.findings.of[RULE_ASSUMED].count == 0)
        chip_report(
            &ccb->chip, breach_of(RULE_ASSUMED, transfer),
            "this result rests on an assumed transfer layout for the %s, which is not verified\n"
            "compare 'segsim chips %s' with the datasheet's figures; save it with --json, correct it, "
            "and pass it as --chip",
            part->number, part->name);
}

static void store(ccb_t *ccb, const ccb_layout_t *layout, const uint8_t *payload, int skip) {
    uint8_t control[CCB_CONTROL_CELLS];
    size_t size = (size_t)ccb->description->control_bits;
    memcpy(control, ccb->cells + CCB_DISPLAY_CELLS, size);
    ccb_layout_latch(layout, payload, skip, ccb->cells);
    if (memcmp(control, ccb->cells + CCB_DISPLAY_CELLS, size) != 0)
        ccb_decode_control(ccb);

    uint8_t ones[CCB_MAX_LENGTH];
    memset(ones, 1, (size_t)layout->length);
    ccb_layout_latch(layout, ones, skip, ccb->written);
    ccb->directions_seen |= 1U << layout->direction;
}

void ccb_latch(ccb_t *ccb, transfer_t *transfer) {
    const ccb_layout_t *layout = likeliest_layout(ccb);
    note_assumed_layout(ccb, transfer, layout);
    if (!accept_or_report(ccb, transfer, layout))
        return;
    transfer->layout = (int)(layout - ccb->description->layouts);
    int skip = MAX(layout->length - (int)transfer->bits, 0);
    const uint8_t *payload = ccb->bus.payload + MAX((int)transfer->bits - layout->length, 0);
    store(ccb, layout, payload, skip);
    check_fixed_bits(ccb, transfer, payload, skip);
}
