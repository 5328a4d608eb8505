#include "sim/model.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

// About one frame, and far longer than a refresh takes.
#define LASTING (20 * PS_PER_MS)

#define HARMFUL_DC 0.05 // volts
#define FLICKER_HZ 30.0
#define GHOST_DARKNESS 0.15
#define FAINT_DARKNESS 0.75
#define VOLTS_ROUNDING 1e-9

typedef struct {
    breach_t breach;
    char words[sizeof(finding_t)];
} complaint_t;

// Each condition tells whether it holds and, if given a complaint to fill, what to say.
PRINTF_LIKE(5)
static bool complain(complaint_t *complaint, rule_t rule, double measured, double limit, const char *format,
                     ...) {
    if (!complaint)
        return true;
    complaint->breach =
        (breach_t){.rule = rule, .has_measure = measured != limit, .measured = measured, .limit = limit};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint->words, sizeof complaint->words, format, arguments);
    va_end(arguments);
    return true;
}

static bool drives_rated_glass(const chip_t *chip) {
    return chip->drive.scan.running && chip->config.glass.duty > 0;
}

static bool supply_out_of_range(const chip_t *chip, complaint_t *complaint) {
    range_t range = chip->part->vdd;
    if (!chip->drive.scan.running || (chip->vdd >= range.min && chip->vdd <= range.max))
        return false;
    bool low = chip->vdd < range.min;
    complain(complaint, RULE_SUPPLY, chip->vdd, low ? range.min : range.max,
             "the display runs with VDD at %g V\nthe chip works from %g V to %g V", chip->vdd, range.min,
             range.max);
    if (complaint && low)
        complaint->breach.severity =
            SEVERITY_WARNING; // a supply that is switched off sinks through this range
    return true;
}

static bool contrast_disabled(const chip_t *chip, complaint_t *complaint) {
    const part_t *part = chip->part;
    if (!part->contrast_disabled || chip->drive.scan.vlcd == chip_lcd_supply(chip))
        return false;
    uint32_t value = chip_register(chip, part->contrast_register).value;
    return part->contrast_disabled >> value & 1 &&
           complain(
               complaint, RULE_CONTRAST, 0, 0,
               "contrast %s=%u is a disabled setting\nuse 0, or one that puts VLCD at least %g V under VDD",
               part->registers[part->contrast_register].name, (unsigned)value, part->least_drop);
}

static bool contrast_unstable(const chip_t *chip, complaint_t *complaint) {
    const part_t *part = chip->part;
    double supply = chip_lcd_supply(chip);
    double level = chip->drive.scan.vlcd;
    if (level == supply || chip->vdd < part->vdd.min || contrast_disabled(chip, NULL))
        return false;
    bool low = level < part->least_vlcd - VOLTS_ROUNDING;
    if (!low && supply - level >= part->least_drop - VOLTS_ROUNDING)
        return false;
    return !complaint ||
           complain(complaint, RULE_CONTRAST, low ? level : supply - level,
                    low ? part->least_vlcd : part->least_drop,
                    "contrast %s=%u gives %.3f V from %g V, where the outputs are unstable\n"
                    "use 0, or a setting that gives at least %g V and lies at least %g V under the supply",
                    part->registers[part->contrast_register].name,
                    (unsigned)chip_register(chip, part->contrast_register).value, level, supply,
                    part->least_vlcd, part->least_drop);
}

static double greatest_dc_on(const chip_t *chip, int pin) {
    const pin_group_t *commons = &chip->part->group[PIN_COM];
    double greatest = 0;
    for (int com = 0; com < commons->count; com++)
        if (chip_glass_commons(chip, pin) >> com & 1)
            greatest = fmax(greatest, fabs(chip_across(chip, commons->pin[com], pin).dc));
    return greatest;
}

static bool clock_stalled(const chip_t *chip, complaint_t *complaint) {
    if (!chip->external.stalled || !chip->drive.scan.running)
        return false;
    double dc = 0;
    for (int pin = 0; pin < chip->part->pin_count; pin++)
        dc = fmax(dc, greatest_dc_on(chip, pin));
    return dc > HARMFUL_DC &&
           complain(complaint, RULE_LCD_DC, dc, HARMFUL_DC,
                    "the clock on OSC stands still with the display on, which leaves %.2f V DC on the glass\n"
                    "keep the clock running until a whole frame after asking for power saving, or select the "
                    "internal oscillator",
                    dc);
}

static bool glass_on_logic_pin(const chip_t *chip, complaint_t *complaint) {
    for (int pin = 0; drives_rated_glass(chip) && pin < chip->part->pin_count; pin++) {
        if (!chip->config.glass.wired[pin] || chip->drive.role[pin] <= ROLE_COMMON)
            continue;
        double dc = greatest_dc_on(chip, pin);
        if (dc > HARMFUL_DC)
            return !complaint ||
                   complain(complaint, RULE_LCD_DC, dc, HARMFUL_DC,
                            "the glass is wired to %s, which is not set to be a segment pin and puts "
                            "%.2f V DC on it\nselect the segment function for that pin",
                            part_pin_names(chip->part, pin).text, dc);
    }
    return false;
}

static bool duty_differs(const chip_t *chip, complaint_t *complaint) {
    int driven = chip->drive.scan.duty;
    int rated = chip->config.glass.duty;
    return drives_rated_glass(chip) && driven != rated &&
           complain(
               complaint, RULE_LCD_DUTY, driven, rated,
               "the chip drives 1/%d duty, but the glass is made for 1/%d, so the bits land on the wrong "
               "segments\nset the chip to 1/%d duty",
               driven, rated, rated);
}

static bool bias_differs(const chip_t *chip, complaint_t *complaint) {
    int driven = chip->drive.scan.bias;
    int rated = chip->config.glass.bias;
    return drives_rated_glass(chip) && driven != rated && driven > 1 && rated > 1 &&
           complain(complaint, RULE_LCD_BIAS, driven, rated,
                    "the chip drives 1/%d bias, but the glass is made for 1/%d, which spoils the contrast\n"
                    "set the chip to 1/%d bias",
                    driven, rated, rated);
}

// With ROHM's 1/2 bias a segment's RMS depends on its neighbours on the pin, so these two take the worst
// ones.
static bool ghosting(const chip_t *chip, complaint_t *complaint) {
    if (!drives_rated_glass(chip))
        return false;
    const glass_spec_t *glass = &chip->config.glass;
    double rms = chip->drive.scan.vlcd * scan_rms(&chip->drive.scan, 0, ~1U);
    return glass_darkness(glass, rms) > GHOST_DARKNESS &&
           complain(
               complaint, RULE_LCD_GHOSTING, rms, glass->threshold,
               "segments that are off get %.2f V RMS, and this glass starts to darken at %.2f V\n"
               "the glass is rated for %g V at 1/%d bias: lower the supply or the contrast, or mend the bias",
               rms, glass->threshold, glass->volts, glass->bias);
}

static bool faint(const chip_t *chip, complaint_t *complaint) {
    if (!drives_rated_glass(chip))
        return false;
    const glass_spec_t *glass = &chip->config.glass;
    double rms = chip->drive.scan.vlcd * scan_rms(&chip->drive.scan, 0, 1);
    return glass_darkness(glass, rms) < FAINT_DARKNESS &&
           complain(complaint, RULE_LCD_FAINT, rms, glass->saturation,
                    "segments that are on get %.2f V RMS, and this glass needs %.2f V to be fully dark\n"
                    "the glass is rated for %g V, and gets %.3g V: raise the supply or the contrast",
                    rms, glass->saturation, glass->volts, chip->drive.scan.vlcd);
}

static bool flicker(const chip_t *chip, complaint_t *complaint) {
    double hertz = chip_frame_hz(chip);
    return chip->drive.scan.running && hertz > 0 && hertz < FLICKER_HZ &&
           complain(complaint, RULE_LCD_FLICKER, hertz, FLICKER_HZ,
                    "the frame rate is %.1f Hz, and glass flickers below %g Hz\n"
                    "choose a smaller frame divider or a faster clock",
                    hertz, FLICKER_HZ);
}

static bool undefined_on_show(const chip_t *chip, complaint_t *complaint) {
    if (!chip->drive.scan.running || chip->was_running)
        return false;
    int segments = 0;
    int first = NO_PIN;
    for (int pin = chip->part->group[PIN_SEG].count - 1; pin >= 0; pin--) {
        unsigned undefined =
            chip->drive.undefined[pin] ? chip->drive.undefined[pin] & chip_glass_commons(chip, pin) : 0;
        if (undefined) {
            segments += __builtin_popcount(undefined);
            first = pin;
        }
    }
    return segments > 0 &&
           (!complaint ||
            complain(complaint, RULE_LCD_UNDEFINED, 0, 0,
                     "the display is on while %d segments, the first on %s, have never been written; "
                     "a real chip shows them at random\nwrite all display data before turning it on",
                     segments, part_pin_name(chip->part, PIN_SEG, first).text));
}

static const struct {
    bool (*holds)(const chip_t *chip, complaint_t *complaint);
    ps_t must_last;
    bool counts_at_end; // even if it has not lasted
} conditions[] = {
    {supply_out_of_range, LASTING, false},
    {contrast_disabled, 0, true},
    {contrast_unstable, LASTING, true},
    {clock_stalled, LASTING, false},
    {glass_on_logic_pin, LASTING, true},
    {duty_differs, LASTING, true},
    {bias_differs, LASTING, true},
    {ghosting, LASTING, true},
    {faint, LASTING, true},
    {flicker, LASTING, true},
    {undefined_on_show, LASTING, true},
};
_Static_assert(COUNT_OF(conditions) == CONDITION_COUNT, "monitor_t has an entry for each condition");

void monitor_init(monitor_t *monitor) {
    for (int i = 0; i < CONDITION_COUNT; i++)
        monitor->since[i] = PS_NEVER;
}

static void report(chip_t *chip, int condition) {
    complaint_t complaint = {0};
    conditions[condition].holds(chip, &complaint);
    complaint.breach.from = chip->monitor.since[condition];
    complaint.breach.to = chip->now;
    chip->monitor.reported[condition] = true;
    chip->monitor.rule[condition] = complaint.breach.rule;
    chip_report(chip, complaint.breach, "%s", complaint.words);
}

void monitor_update(chip_t *chip, bool last_look) {
    monitor_t *monitor = &chip->monitor;
    monitor->due = PS_NEVER;
    for (int i = 0; i < CONDITION_COUNT; i++) {
        if (!conditions[i].holds(chip, NULL)) {
            monitor->since[i] = PS_NEVER;
            monitor->reported[i] = false;
        } else if (!monitor->reported[i]) {
            monitor->since[i] = MIN(monitor->since[i], chip->now);
            ps_t due = monitor->since[i] + conditions[i].must_last;
            if (due <= chip->now || (last_look && conditions[i].counts_at_end))
                report(chip, i);
            else
                monitor->due = MIN(monitor->due, due);
        }
    }
}
