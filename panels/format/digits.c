// Shapes of the type "digit": which segment each stroke is, and the measures of the outlines.
#include "panels/format/reader.h"

#include <math.h>

// The kinds of digit that a stroke belongs to.
enum { IN_7 = 1, IN_14 = 2, IN_16 = 4, IN_ALL = IN_7 | IN_14 | IN_16 };

// Whole bars come first, so that a half that is named as well wins.
static const struct {
    const char *key, *suffix;
    stroke_t first, last;
    unsigned kinds;
} strokes[] = {
    {"a", "A", STROKE_A1, STROKE_A2, IN_7 | IN_14},
    {"d", "D", STROKE_D1, STROKE_D2, IN_7 | IN_14},
    {"g", "G", STROKE_G1, STROKE_G2, IN_7},
    {"b", "B", STROKE_B, STROKE_B, IN_ALL},
    {"c", "C", STROKE_C, STROKE_C, IN_ALL},
    {"e", "E", STROKE_E, STROKE_E, IN_ALL},
    {"f", "F", STROKE_F, STROKE_F, IN_ALL},
    {"a1", "A1", STROKE_A1, STROKE_A1, IN_16},
    {"a2", "A2", STROKE_A2, STROKE_A2, IN_16},
    {"d1", "D1", STROKE_D1, STROKE_D1, IN_16},
    {"d2", "D2", STROKE_D2, STROKE_D2, IN_16},
    {"g1", "G1", STROKE_G1, STROKE_G1, IN_14 | IN_16},
    {"g2", "G2", STROKE_G2, STROKE_G2, IN_14 | IN_16},
    {"h", "H", STROKE_H, STROKE_H, IN_14 | IN_16},
    {"j", "J", STROKE_J, STROKE_J, IN_14 | IN_16},
    {"k", "K", STROKE_K, STROKE_K, IN_14 | IN_16},
    {"l", "L", STROKE_L, STROKE_L, IN_14 | IN_16},
    {"m", "M", STROKE_M, STROKE_M, IN_14 | IN_16},
    {"n", "N", STROKE_N, STROKE_N, IN_14 | IN_16},
};

const named_digit_t *find_digit(const panel_reader_t *reader, const char *name) {
    for (int i = 0; i < reader->digit_count; i++)
        if (same_name(reader->digits[i].name, name))
            return &reader->digits[i];
    return NULL;
}

static int read_named_segment(panel_reader_t *reader, const cJSON *node) {
    return cJSON_IsNull(node) ? NO_SEGMENT : read_segment(reader, node, json_string(&reader->json, node, ""));
}

// A point or a colon, which a digit has only if it is named or the pin table holds it.
static int read_mark(panel_reader_t *reader, const cJSON *named, const char *digit, const char *suffix) {
    return named ? read_named_segment(reader, named)
                 : panel_find_segment(reader->panel, label("%s%s", digit, suffix).text, NULL);
}

static void read_strokes(panel_reader_t *reader, const cJSON *node, unsigned kind, named_digit_t *digit) {
    const cJSON *named = json_get(node, "segments");
    bool given[STROKE_COUNT] = {false};
    for (stroke_t stroke = 0; stroke < STROKE_COUNT; stroke++)
        digit->segments.stroke[stroke] = NO_SEGMENT;
    for (size_t i = 0; i < COUNT_OF(strokes); i++) {
        const cJSON *name = json_get(named, strokes[i].key);
        if (!name)
            continue;
        digit->segments.stroke[strokes[i].first] = digit->segments.stroke[strokes[i].last] =
            read_named_segment(reader, name);
        given[strokes[i].first] = given[strokes[i].last] = true;
    }
    for (size_t i = 0; i < COUNT_OF(strokes); i++)
        for (stroke_t stroke = strokes[i].first; stroke <= strokes[i].last; stroke++)
            if (strokes[i].kinds & kind && !given[stroke])
                digit->segments.stroke[stroke] =
                    read_segment(reader, node, label("%s%s", digit->name, strokes[i].suffix).text);
    digit->segments.point = read_mark(reader, json_get(named, "dp"), digit->name, "DP");
    digit->segments.colon = read_mark(reader, json_get(named, "col"), digit->name, "COL");
}

static unsigned read_kind(json_reader_t *json, const cJSON *node) {
    int count = json_integer(json, node, 7, 16, 7);
    if (count != 7 && count != 14 && count != 16)
        json_fail(json, node, "expected 7, 14 or 16");
    if (count == 7)
        return IN_7;
    return count == 14 ? IN_14 : IN_16;
}

static digit_style_t read_style(panel_reader_t *reader, const cJSON *node, unsigned kind) {
    json_reader_t *json = &reader->json;
    digit_style_t style = {.box = read_box(reader, node)};
    double least = fmin(style.box.width, style.box.height / 1.5);
    style.thickness = json_number(json, json_get(node, "thickness"), least / 50, least * 0.3,
                                  least * (kind == IN_7 ? 0.19 : 0.115));
    style.gap = json_number(json, json_get(node, "gap"), 0, least * 0.1, least * 0.03);
    style.slant = json_number(json, json_get(node, "slant"), -30, 30, 7);
    style.pitch = read_length(reader, json_get(node, "pitch"), style.box.width * 1.4);
    return style;
}

static void set_no_legend(panel_t *panel, int segment) {
    if (segment != NO_SEGMENT)
        panel->segments[segment].is_legend = false;
}

static const named_digit_t *add_digit(panel_reader_t *reader, const cJSON *node, const cJSON *name,
                                      unsigned kind) {
    named_digit_t digit;
    read_name(reader, name, json_string(&reader->json, name, ""), digit.name);
    if (find_digit(reader, digit.name))
        json_fail(&reader->json, name, "there are two digits called \"%s\"", digit.name);
    if (reader->digit_count == DIGIT_LIMIT)
        json_fail(&reader->json, name, "a panel may have at most %d digits", DIGIT_LIMIT);
    read_strokes(reader, node, kind, &digit);
    if (!reader->json.ok)
        return NULL;
    for (stroke_t stroke = 0; stroke < STROKE_COUNT; stroke++)
        set_no_legend(reader->panel, digit.segments.stroke[stroke]);
    reader->digits[reader->digit_count] = digit;
    return &reader->digits[reader->digit_count++];
}

void read_digits(panel_reader_t *reader, const cJSON *node, shape_t model) {
    json_reader_t *json = &reader->json;
    unsigned kind = read_kind(json, json_get(node, "strokes"));
    digit_style_t style = read_style(reader, node, kind);
    const cJSON *names = json_need(json, node, "name");
    const cJSON *segments = json_get(node, "segments");
    json_check_keys(json, segments, "a b c d e f g a1 a2 d1 d2 g1 g2 h j k l m n dp col");
    bool is_row = cJSON_IsArray(names);
    if (is_row && segments)
        json_fail(json, segments, "\"segments\" is for a single digit, not a row");
    for (const cJSON *name = is_row ? names->child : names; name && json->ok;
         name = is_row ? name->next : NULL) {
        const named_digit_t *digit = add_digit(reader, node, name, kind);
        if (digit)
            pen_digit(&reader->pen, model, &style, &digit->segments);
        style.box.x += style.pitch;
    }
}
