#include "models/ccb/reader.h"

bool read_names(reader_t *reader, const cJSON *node, const char *text, names_t *names) {
    failure_t cause;
    if (names_expand(text, names, &cause))
        return reader->json.ok;
    names->count = 0;
    return json_fail(&reader->json, node, "%s", cause.message);
}

int read_field_name(reader_t *reader, const cJSON *node, const char *name) {
    const part_t *part = &reader->chip->part;
    int field = part_find_register(part, name);
    if (field >= 0)
        return field;
    json_fail(&reader->json, node, "no transfer carries a field called \"%s\"%s", name,
              part_register_hint(part, name).text);
    return CCB_NO_FIELD;
}

static int table_size(reader_t *reader, const cJSON *node, int field) {
    int size = field == CCB_NO_FIELD ? 0 : 1 << reader->chip->part.registers[field].width;
    if (size > CCB_MAX_TABLE)
        json_fail(&reader->json, node, "a field that selects from a table has at most 5 bits");
    return reader->json.ok ? size : 0;
}

static double read_entry(reader_t *reader, const cJSON *node, range_t range) {
    if (range.max == 1 && range.min > 0)
        return json_number(&reader->json, node, range.min, range.max, range.max);
    return json_integer(&reader->json, node, (int)range.min, (int)range.max, (int)range.min);
}

void read_setting(reader_t *reader, const cJSON *node, range_t range, ccb_setting_t *setting) {
    if (!node)
        return;
    if (!cJSON_IsObject(node)) {
        *setting = constant(read_entry(reader, node, range));
        return;
    }
    const cJSON *table = node->child;
    if (!table || table->next) {
        json_fail(&reader->json, node, "expected one field and its table, as in {\"DT\": [4, 3]}");
        return;
    }
    setting->field = read_field_name(reader, node, table->string);
    int size = table_size(reader, node, setting->field);
    if (!cJSON_IsArray(table) || cJSON_GetArraySize(table) != size)
        json_fail(&reader->json, table, "expected a list of %d entries, one for each value of the field",
                  size);
    for (int value = 0; value < size && reader->json.ok; value++)
        setting->table[value] = read_entry(reader, cJSON_GetArrayItem(table, value), range);
}

void read_switch(reader_t *reader, const cJSON *node, ccb_setting_t *setting) {
    if (cJSON_IsBool(node) || !node) {
        *setting = constant(cJSON_IsTrue(node));
    } else if (cJSON_IsString(node)) {
        setting->field = read_field_name(reader, node, node->valuestring);
        for (int value = 0; value < table_size(reader, node, setting->field); value++)
            setting->table[value] = value != 0;
    } else {
        read_setting(reader, node, (range_t){0, 1}, setting);
    }
}

int read_field_list(reader_t *reader, const cJSON *node, range_t count, int most, int *fields) {
    names_t names;
    if (read_names(reader, node, json_string(&reader->json, node, ""), &names) &&
        (names.count < count.min || names.count > count.max))
        json_fail(&reader->json, node, "expected %s%g fields, not %d", count.min < count.max ? "1 to " : "",
                  count.max, names.count);
    for (int i = 0; i < names.count && reader->json.ok; i++) {
        fields[i] = read_field_name(reader, node, names.name[i]);
        if (reader->json.ok && (1 << reader->chip->part.registers[fields[i]].width) - 1 > most)
            json_fail(&reader->json, node, "%s has too many bits: here it may count up to %d", names.name[i],
                      most);
    }
    return reader->json.ok ? names.count : 0;
}

const cJSON *section(reader_t *reader, const cJSON *node, const char *keys) {
    return json_check_keys(&reader->json, node, keys) ? node : NULL;
}
