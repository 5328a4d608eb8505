// The bit-level half of a description: which bit travels where, and which bits make a field.
#include "models/ccb/reader.h"

#include <string.h>

static int find_control_cell(const ccb_description_t *chip, const char *name) {
    for (int i = 0; i < chip->control_bits; i++)
        if (strcmp(chip->control_name[i], name) == 0)
            return CCB_DISPLAY_CELLS + i;
    return -1;
}

// Control bits get their cells in the order in which they first appear.
static int cell_for(reader_t *reader, const cJSON *node, const char *name) {
    ccb_description_t *chip = reader->chip;
    int display_bit = name_number(name, "D");
    if (display_bit >= 1 && display_bit <= CCB_DISPLAY_CELLS) {
        chip->display_bits = MAX(chip->display_bits, display_bit);
        return display_bit - 1;
    }
    int cell = find_control_cell(chip, name);
    if (cell >= 0)
        return cell;
    if (display_bit >= 0 || (name[0] >= '0' && name[0] <= '9'))
        json_fail(&reader->json, node, "'%s' is no bit: write 0, 1, x, a control bit's name, or D1 to D%d",
                  name, CCB_DISPLAY_CELLS);
    else if (chip->control_bits == CCB_CONTROL_CELLS)
        json_fail(&reader->json, node, "more than the limit of %d control bits", CCB_CONTROL_CELLS);
    else
        text_copy(chip->control_name[chip->control_bits++], sizeof chip->control_name[0], name);
    return reader->json.ok ? CCB_DISPLAY_CELLS + chip->control_bits - 1 : 0;
}

static void refuse_second_use(reader_t *reader, const cJSON *node, const ccb_layout_t *layout, int cell) {
    const ccb_description_t *chip = reader->chip;
    for (const ccb_layout_t *other = chip->layouts; other <= layout; other++)
        if ((other == layout || other->direction != layout->direction) &&
            ccb_layout_position(other, cell) >= 0)
            json_fail(&reader->json, node, "the bit %s is used twice: it is already in transfers[%d]",
                      ccb_cell_name(chip, cell).text, (int)(other - chip->layouts));
}

static void add_bit(reader_t *reader, const cJSON *node, ccb_layout_t *layout, int at, const char *name) {
    static const char *const fixed[] = {
        [RUN_CELLS] = "", [RUN_ZEROS] = "0", [RUN_ONES] = "1", [RUN_IGNORED] = "x"};
    ccb_run_t bit = {.kind = RUN_CELLS, .at = at, .length = 1};
    for (run_kind_t kind = RUN_ZEROS; kind <= RUN_IGNORED; kind++)
        if (same_name(name, fixed[kind]))
            bit.kind = kind;
    if (bit.kind == RUN_CELLS) {
        bit.cell = cell_for(reader, node, name);
        refuse_second_use(reader, node, layout, bit.cell);
    }
    ccb_run_t *last = layout->run_count ? &layout->runs[layout->run_count - 1] : NULL;
    bool continues =
        last && last->kind == bit.kind &&
        (bit.kind != RUN_CELLS || (bit.cell == last->cell + last->length && bit.cell != CCB_DISPLAY_CELLS));
    if (continues)
        last->length++;
    else if (layout->run_count < CCB_MAX_RUNS)
        layout->runs[layout->run_count++] = bit;
    else
        json_fail(&reader->json, node, "more than the limit of %d separate stretches of bits", CCB_MAX_RUNS);
}

static void read_layout(reader_t *reader, const cJSON *transfer, ccb_layout_t *layout) {
    json_reader_t *json = &reader->json;
    json_check_keys(json, transfer, "bits layout when grade");
    layout->assumed =
        json_choice(json, json_get(transfer, "grade"), GRADE_NAMES,
                    reader->chip->part.layout_assumed ? GRADE_ASSUMED : GRADE_PRINTED) == GRADE_ASSUMED;
    const cJSON *node = json_need(json, transfer, "layout");
    layout->length = json_integer(json, json_need(json, transfer, "bits"),
                                  MAX(reader->chip->direction_bits, 1), CCB_MAX_LENGTH, 0);
    names_t bits;
    if (!read_names(reader, node, json_string(json, node, ""), &bits))
        return;
    if (bits.count != layout->length) {
        json_fail(json, node, "the layout adds up to %d bits, but \"bits\" says %d", bits.count,
                  layout->length);
        return;
    }
    int body = layout->length - reader->chip->direction_bits;
    for (int at = body; at < layout->length; at++) {
        bool one = strcmp(bits.name[at], "1") == 0;
        if (!one && strcmp(bits.name[at], "0") != 0)
            json_fail(json, node, "the last %d bits are the direction and must be 0 or 1, not %s",
                      reader->chip->direction_bits, bits.name[at]);
        layout->direction = layout->direction << 1 | one;
    }
    for (int at = 0; at < body && json->ok; at++)
        add_bit(reader, node, layout, at, bits.name[at]);
}

static int field_holding(const ccb_description_t *chip, int cell) {
    for (int field = 0; field < chip->part.register_count; field++)
        for (int bit = 0; bit < chip->part.registers[field].width; bit++)
            if (chip->fields[field].cell[bit] == cell)
                return field;
    return CCB_NO_FIELD;
}

// Keeps the fields in the order of their cells, which is their order on the wire.
static void add_field(reader_t *reader, const cJSON *node, const char *name, const ccb_field_t *field,
                      int width) {
    ccb_description_t *chip = reader->chip;
    if (part_find_register(&chip->part, name) >= 0)
        json_fail(&reader->json, node, "two fields are called %s", name);
    if (chip->part.register_count == MAX_REGISTERS)
        json_fail(&reader->json, node, "more than the limit of %d fields", MAX_REGISTERS);
    if (!reader->json.ok)
        return;
    int place = chip->part.register_count++;
    for (; place > 0 && chip->fields[place - 1].cell[0] > field->cell[0]; place--) {
        chip->fields[place] = chip->fields[place - 1];
        chip->part.registers[place] = chip->part.registers[place - 1];
    }
    chip->fields[place] = *field;
    chip->part.registers[place].width = width;
    text_copy(chip->part.registers[place].name, sizeof chip->part.registers[0].name, name);
}

// In the list of bits, # stands for the number in the field's name.
static void read_field(reader_t *reader, const cJSON *node, const char *name) {
    char text[256] = "";
    for (const char *c = json_string(&reader->json, node, ""); *c; c++)
        text_append(text, sizeof text, "%s",
                    *c == '#' ? name + strcspn(name, "0123456789") : (char[]){*c, '\0'});
    names_t bits;
    if (read_names(reader, node, text, &bits) && (bits.count < 1 || bits.count > CCB_MAX_FIELD_WIDTH))
        json_fail(&reader->json, node, "a field has from 1 to %d bits, not %d", CCB_MAX_FIELD_WIDTH,
                  bits.count);
    ccb_field_t field = {0};
    for (int bit = 0; bit < bits.count && reader->json.ok; bit++) {
        int cell = find_control_cell(reader->chip, bits.name[bit]);
        bool taken = field_holding(reader->chip, cell) != CCB_NO_FIELD;
        for (int earlier = 0; earlier < bit; earlier++)
            taken |= field.cell[earlier] == cell;
        if (cell < 0)
            json_fail(&reader->json, node, "no transfer carries a control bit called %s", bits.name[bit]);
        else if (taken)
            json_fail(&reader->json, node, "the bit %s is used twice among the fields", bits.name[bit]);
        field.cell[bit] = (int16_t)cell;
    }
    add_field(reader, node, name, &field, bits.count);
}

static const cJSON *members_of(reader_t *reader, const cJSON *node) {
    if (node && !cJSON_IsObject(node))
        json_fail(&reader->json, node, "expected an object in { }");
    return node && reader->json.ok ? node->child : NULL;
}

static void read_fields(reader_t *reader) {
    ccb_description_t *chip = reader->chip;
    const cJSON *fields = json_get(reader->json.root, "fields");
    for (const cJSON *node = members_of(reader, fields); node && reader->json.ok; node = node->next) {
        names_t names;
        if (strcmp(node->string, "comment") == 0 || !read_names(reader, node, node->string, &names))
            continue;
        for (int i = 0; i < names.count && reader->json.ok; i++)
            read_field(reader, node, names.name[i]);
    }
    for (int i = 0; i < chip->control_bits; i++)
        if (field_holding(chip, CCB_DISPLAY_CELLS + i) == CCB_NO_FIELD)
            add_field(reader, fields, chip->control_name[i],
                      &(ccb_field_t){.cell = {(int16_t)(CCB_DISPLAY_CELLS + i)}}, 1);
}

// Reads a member such as "DT": 2.
static int read_field_value(reader_t *reader, const cJSON *member, uint32_t *value) {
    int field = read_field_name(reader, member, member->string);
    if (field != CCB_NO_FIELD)
        *value = (uint32_t)json_integer(&reader->json, member, 0,
                                        (1 << reader->chip->part.registers[field].width) - 1, 0);
    return field;
}

static void read_condition(reader_t *reader, const cJSON *transfer, ccb_layout_t *layout) {
    const ccb_description_t *chip = reader->chip;
    const cJSON *when = members_of(reader, json_get(transfer, "when"));
    layout->when_field = when ? read_field_value(reader, when, &layout->when_value) : CCB_NO_FIELD;
    if (when && when->next)
        json_fail(&reader->json, when->next, "\"when\" takes one field");
    for (int bit = 0;
         layout->when_field != CCB_NO_FIELD && bit < chip->part.registers[layout->when_field].width; bit++)
        if (ccb_layout_position(layout, chip->fields[layout->when_field].cell[bit]) < 0)
            json_fail(&reader->json, when, "this transfer does not carry that field");
    for (const ccb_layout_t *other = chip->layouts; other < layout; other++)
        if (other->direction == layout->direction &&
            (!when || other->when_field != layout->when_field || other->when_value == layout->when_value))
            json_fail(&reader->json, transfer,
                      "it ends in the same direction bits as transfers[%d], and no \"when\" tells them apart",
                      (int)(other - chip->layouts));
}

static void read_reset(reader_t *reader) {
    const cJSON *reset = json_get(reader->json.root, "reset");
    reader->chip->has_reset = reset != NULL;
    for (const cJSON *member = members_of(reader, reset); member; member = member->next) {
        uint32_t value = 0;
        int field =
            strcmp(member->string, "comment") == 0 ? CCB_NO_FIELD : read_field_value(reader, member, &value);
        if (field != CCB_NO_FIELD)
            reader->chip->fields[field].reset = value;
    }
}

void read_layouts(reader_t *reader) {
    json_reader_t *json = &reader->json;
    ccb_description_t *chip = reader->chip;
    chip->direction_bits = json_integer(json, json_need(json, json->root, "direction_bits"), 0, 4, 0);
    const cJSON *transfers = json_array(json, json_need(json, json->root, "transfers"), CCB_MAX_LAYOUTS);
    if (!transfers || !transfers->child) {
        json_fail(json, transfers, "there must be at least one transfer");
        return;
    }
    for (const cJSON *transfer = transfers->child; transfer; transfer = transfer->next)
        read_layout(reader, transfer, &chip->layouts[chip->layout_count++]);
    read_fields(reader);
    ccb_layout_t *layout = chip->layouts;
    for (const cJSON *transfer = transfers->child; transfer; transfer = transfer->next)
        read_condition(reader, transfer, layout++);
    read_reset(reader);
}

void check_display_bits(reader_t *reader) {
    const ccb_description_t *chip = reader->chip;
    int field = chip->duty.field;
    uint32_t choices = field == CCB_NO_FIELD ? 1 : 1U << chip->part.registers[field].width;
    for (uint32_t value = 0; value < choices && reader->json.ok; value++) {
        int duty = (int)chip->duty.table[value];
        for (int cell = 0; cell < ccb_display_bits(chip, duty) && reader->json.ok; cell++) {
            bool carried = false;
            for (const ccb_layout_t *layout = chip->layouts; layout < chip->layouts + chip->layout_count;
                 layout++)
                carried |=
                    ccb_layout_position(layout, cell) >= 0 &&
                    (field == CCB_NO_FIELD || layout->when_field != field || layout->when_value == value);
            if (!carried)
                json_fail(&reader->json, json_get(reader->json.root, "transfers"),
                          "1/%d duty needs D1..D%d, but no transfer carries D%d", duty,
                          ccb_display_bits(chip, duty), cell + 1);
        }
    }
}
