#include "sim/capture/csv_layout.h"

#include <math.h>

enum { NO_COLUMN = ROW_LIMIT, NOTE_ROWS = 16 };

typedef struct {
    csv_layout_t *layout;
    reading_t *reading;
    csv_head_t table;
    cells_t listed; // the names in sigrok's comment
    heading_t time;
} planner_t;

// What the first rows show of a column of times.
typedef struct {
    bool rising, binary, whole;
} trend_t;

static size_t line_number(const csv_head_t *table, const char *place) {
    size_t number = 1;
    for (const char *c = table->text; c < place; c++)
        number += *c == '\n' || (*c == '\r' && c[1] != '\n');
    return number;
}

static const char *value_after(const csv_head_t *table, const char *phrase) {
    const char *value = csv_head_find(table, phrase);
    return value ? value + strspn(value, " \t:=,;\"") : NULL;
}

static bool to_double(cell_t cell, double *value) {
    stamp_t stamp;
    if (!cell_to_stamp(cell, &stamp) || stamp.kind != STAMP_NUMBER)
        return false;
    *value = (double)stamp.number.digits * pow(10, CLAMP(stamp.number.exponent, -100, 100));
    return true;
}

// Rigol states the time axis after the channels: under "Start" and "Increment", or as
// "t0 = ..." and "tInc = ...".
static bool take_axis_setting(planner_t *planner, cell_t name, cell_t below, failure_t *failure) {
    const char *equals = memchr(name.text, '=', name.length);
    label_t key = cell_label(equals ? (cell_t){name.text, (size_t)(equals - name.text)} : name);
    const char *word = text_trim(key.text);
    bool is_start = same_name(word, equals ? "t0" : "start");
    if (equals)
        below = (cell_t){equals + 1, name.length - (size_t)(equals + 1 - name.text)};
    below.length -= below.length > 0 && below.text[below.length - 1] == 's';
    if (!is_start && !same_name(word, equals ? "tinc" : "increment"))
        return true;
    double seconds = 0;
    bool taken =
        to_double(below, &seconds) &&
        (is_start ? ps_from_seconds(seconds, &planner->layout->origin)
                  : seconds > 0 && reading_state_rate(planner->reading, label("%.12g", 1 / seconds).text));
    return taken || fail(failure, "'%.40s' is not a usable %s in seconds", cell_label(below).text, word);
}

static cell_t next_or_empty(cells_t *cells) {
    cell_t cell = {"", 0};
    if (cells->at)
        cells_next(cells, &cell);
    return cell;
}

static heading_t merged_heading(cell_t name, cell_t unit, size_t column) {
    heading_t heading = heading_of(name, column);
    heading_t below = heading_of(unit, column);
    if (below.axis != AXIS_NONE)
        heading.axis = below.axis;
    if (below.unit.text[0])
        heading.unit = below.unit;
    else if (below.axis == AXIS_NONE && below.name.text[0])
        heading.unit = below.name;
    return heading;
}

static trend_t trend_of(const csv_head_t *table, size_t column) {
    trend_t trend = {.rising = true, .binary = true, .whole = true};
    ps_t last = PS_LONG_AGO;
    for (size_t i = table->body; i < table->count; i++) {
        cell_t cell = cells_at(table->line[i], column);
        stamp_t stamp;
        cell_value_t value;
        ps_t time = 0;
        if (cells_are_comment(table->line[i]) || !cell_to_stamp(cell, &stamp))
            continue;
        bool plain = stamp.kind == STAMP_NUMBER;
        trend.binary = trend.binary && cell_to_value(cell, &value) && value.is_logic;
        trend.whole = trend.whole && plain && stamp.number.exponent == 0;
        if (plain &&
            numeral_to_time(stamp.number, (numeral_t){1, stamp.number.exponent < 0 ? 12 : 0}, &time) &&
            time != 0) {
            trend.rising = trend.rising && time > last;
            last = time;
        }
    }
    return trend;
}

// A column of notes, or an empty one, has no value in any of the first rows.
static bool has_values(const csv_head_t *table, size_t column) {
    for (size_t i = table->body; i < MIN(table->count, table->body + NOTE_ROWS); i++) {
        cell_t cell = cells_at(table->line[i], column);
        cell_value_t value;
        if (cell.length > 0 && (is_digit(*cell.text) || cell_to_value(cell, &value)))
            return true;
    }
    return false;
}

// Marks the time column and those to be skipped.
static bool find_time_column(planner_t *planner, failure_t *failure) {
    csv_layout_t *layout = planner->layout;
    cells_t names = planner->table.names;
    cells_t units = planner->table.units;
    layout->time_column = NO_COLUMN;
    for (size_t column = 0; column < layout->column_count; column++) {
        cell_t name = next_or_empty(&names);
        cell_t unit = next_or_empty(&units);
        heading_t heading = merged_heading(name, unit, column);
        if (heading.axis == AXIS_TIME && planner->time.axis == AXIS_TIME)
            return fail(failure, "there are several time columns: export all channels against one time");
        bool blank = !has_values(&planner->table, column);
        if (blank && !take_axis_setting(planner, name, unit, failure))
            return false;
        bool is_index = column == 0 && names.at && name.length == 0;
        bool skipped = heading.axis != AXIS_NONE || is_index || blank;
        layout->columns[column].kind = skipped ? COLUMN_SKIPPED : COLUMN_CHANNEL;
        if (heading.axis > planner->time.axis) {
            layout->time_column = column;
            planner->time = heading;
        }
    }
    trend_t first = trend_of(&planner->table, 0);
    if (layout->time_column == NO_COLUMN && first.rising && !first.binary && layout->column_count > 1)
        layout->time_column = 0;
    layout->has_time_column = layout->time_column != NO_COLUMN;
    if (layout->has_time_column)
        layout->columns[layout->time_column].kind = COLUMN_TIME;
    return true;
}

static bool add_channels(planner_t *planner, failure_t *failure) {
    cells_t names = planner->table.names;
    cells_t units = planner->table.units;
    for (size_t i = 0; i < planner->layout->column_count; i++) {
        column_t *column = &planner->layout->columns[i];
        cell_t name = next_or_empty(&names);
        heading_t heading = merged_heading(name, next_or_empty(&units), i);
        if (column->kind != COLUMN_CHANNEL)
            continue;
        column->signal = (uint32_t)planner->reading->capture.signal_count;
        if (!heading.name.text[0])
            heading.name = cell_label(next_or_empty(&planner->listed));
        if (!heading.name.text[0])
            heading.name = label("D%u", column->signal);
        int exponent = 0;
        bool in_volts = volt_unit_from_name(heading.unit.text, &exponent);
        column->volt_exponent = in_volts ? exponent : 0;
        if (!reading_add_named(planner->reading, heading.name.text, in_volts, failure))
            return false;
    }
    return true;
}

// sigrok counts in the coarsest unit that is no longer than a sample.
static void take_sigrok_unit(planner_t *planner) {
    csv_layout_t *layout = planner->layout;
    double period = (double)PS_PER_S / planner->reading->capture.samplerate;
    if (!planner->time.unit.text[0])
        for (layout->unit.exponent = 12;
             layout->unit.exponent > 0 && (double)powers_of_ten[layout->unit.exponent] > period;)
            layout->unit.exponent -= 3;
    double unit = pow(10, layout->unit.exponent);
    if (fmod(period, unit) != 0)
        layout->rounded_period = (ps_t)(floor(period / unit) * unit);
}

static bool find_unit(planner_t *planner, failure_t *failure) {
    csv_layout_t *layout = planner->layout;
    double samplerate = planner->reading->capture.samplerate;
    const char *unit = planner->time.unit.text;
    layout->unit = (numeral_t){1, 12};
    if (planner->time.axis == AXIS_TIME && *unit && !time_unit_from_name(unit, &layout->unit))
        return fail(failure, "'%.40s' is not a unit of time: the units are s, ms, us, ns, ps and fs", unit);
    trend_t trend = trend_of(&planner->table, layout->time_column);
    if (planner->time.axis == AXIS_TIME && trend.whole && samplerate > 0 &&
        csv_head_find(&planner->table, "libsigrok")) {
        take_sigrok_unit(planner);
        return true;
    }
    bool bare_counts = !*unit && trend.whole && planner->table.body + 1 < planner->table.count;
    layout->counts_samples = !layout->has_time_column || planner->time.axis == AXIS_SAMPLES || bare_counts;
    if (!layout->counts_samples)
        return true;
    if (layout->has_time_column && planner->time.axis != AXIS_SAMPLES && planner->reading->given_rate == 0)
        return fail(
            failure,
            "the times are whole numbers with no unit: name it in the header, as in 'Time [ns]', or give "
            "the rate that they count at, as in --samplerate 1GHz");
    if (samplerate == 0)
        return fail(failure,
                    "there is no column of times and no sample rate: give one, as in --samplerate 1MHz");
    layout->unit = sample_period(samplerate);
    return true;
}

// "; Channels (2/8): D0, D1". Without other names, the line of names may be one of numbers that looks like
// values.
static void take_sigrok_names(planner_t *planner) {
    csv_head_t *table = &planner->table;
    const char *list = csv_head_find(table, "channels (");
    list = list ? list + strcspn(list, ":\r\n") : "";
    if (*list++ != ':')
        return;
    size_t length = strcspn(list, "\"\r\n");
    planner->listed =
        (cells_t){list, list + length, (char)(memchr(list, ',', length) ? ',' : planner->layout->delimiter)};
    cells_t listed = planner->listed;
    cells_t first = table->line[table->body];
    bool same = !table->names.at && !table->units.at && table->body + 1 < table->count;
    for (cell_t cell; same && cells_next(&first, &cell);)
        same = same_name(cell_label(cell).text, cell_label(next_or_empty(&listed)).text);
    table->body += same;
}

// The settings beside a channel's values name it in the row "Source".
static label_t name_in_margin(const csv_head_t *table, size_t first) {
    for (size_t i = 0; i < table->count; i++)
        if (same_name(cell_label(cells_at(table->line[i], first)).text, "Source"))
            return cell_label(cells_at(table->line[i], first + 1));
    return label("CH%zu", first / MARGIN_PITCH + 1);
}

static bool plan_with_margins(planner_t *planner, failure_t *failure) {
    csv_layout_t *layout = planner->layout;
    layout->has_time_column = true;
    layout->time_column = MARGIN_TIME;
    layout->columns[MARGIN_TIME].kind = COLUMN_TIME;
    layout->unit = (numeral_t){1, 12};
    for (size_t first = 0; first + MARGIN_VOLTS < layout->column_count; first += MARGIN_PITCH) {
        layout->columns[first + MARGIN_VOLTS] =
            (column_t){.kind = COLUMN_CHANNEL, .signal = (uint32_t)(first / MARGIN_PITCH)};
        if (!reading_add_named(planner->reading, name_in_margin(&planner->table, first).text, true, failure))
            return false;
    }
    return true;
}

static bool plan(planner_t *planner, failure_t *failure) {
    csv_layout_t *layout = planner->layout;
    const csv_head_t *table = &planner->table;
    if (table->decoded)
        return fail(
            failure,
            "a table of decoded frames, which holds no edges: export the raw data instead (in Logic 2, "
            "File > Export Raw Data)");
    if (table->body == table->count)
        return fail(failure, "the file is cut off: no rows follow the header");
    layout->delimiter = table->line[0].delimiter;
    take_sigrok_names(planner);
    for (const char *c = table->text; c < table->line[table->body].at; c++)
        layout->breaks_before_body += *c == '\r' || *c == '\n';
    layout->column_count = cells_count(table->names.at ? table->names : table->line[table->body]);
    if (layout->column_count > ROW_LIMIT)
        return fail(failure, "more columns than the limit of %d", ROW_LIMIT);
    if (table->has_margins)
        return plan_with_margins(planner, failure);
    if (layout->column_count == 2 && csv_head_find(table, "logic analyzer raw data"))
        return fail(failure,
                    "all pins are packed into one column: export the acquisition, with a column for each");
    const char *rate = value_after(table, "samplerate");
    rate = rate ? rate : value_after(table, "sample rate");
    if (rate)
        reading_state_rate(planner->reading, rate);
    return find_time_column(planner, failure) && add_channels(planner, failure) &&
           find_unit(planner, failure);
}

bool csv_layout_read(csv_layout_t *layout, reading_t *reading, const head_t *head, failure_t *failure) {
    planner_t planner = {.layout = layout, .reading = reading};
    const csv_head_t *table = &planner.table;
    csv_head_read(&planner.table, head);
    if (plan(&planner, failure))
        return true;
    const char *place =
        table->names.at ? table->names.at : table->line[MIN(table->body, table->count - 1)].at;
    return fail(failure, "line %zu: %s", line_number(table, place), failure->message);
}
