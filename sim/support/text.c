#include "sim/support/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static char fold(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static void drop_cut_character(char *text, size_t length) {
    while (length > 0 && ((unsigned char)text[length - 1] & 0xC0) == 0x80)
        length--;
    if (length > 0 && (unsigned char)text[length - 1] >= 0xC0)
        text[length - 1] = '\0';
}

__attribute__((format(printf, 3, 0))) static void format_into(char *buffer, size_t size, const char *format,
                                                              va_list arguments) {
    if (size > 0 && vsnprintf(buffer, size, format, arguments) >= (int)size)
        drop_cut_character(buffer, size - 1);
}

label_t label(const char *format, ...) {
    label_t result;
    va_list arguments;
    va_start(arguments, format);
    format_into(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

void text_format(char *buffer, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_into(buffer, size, format, arguments);
    va_end(arguments);
}

void text_append(char *buffer, size_t size, const char *format, ...) {
    size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    format_into(buffer + used, size - used, format, arguments);
    va_end(arguments);
}

void text_copy(char *buffer, size_t size, const char *text) {
    text_format(buffer, size, "%s", text);
}

void text_list(char *buffer, size_t size, const char *item) {
    text_append(buffer, size, "%s%s", buffer[0] ? ", " : "", item);
}

bool same_name(const char *a, const char *b) {
    while (*a && fold(*a) == fold(*b))
        a++, b++;
    return !*a && !*b;
}

bool has_suffix(const char *text, const char *suffix) {
    size_t length = strlen(text);
    return length >= strlen(suffix) && same_name(text + length - strlen(suffix), suffix);
}

char *text_trim(char *text) {
    static const char blanks[] = " \t\r\n";
    text += strspn(text, blanks);
    size_t length = strlen(text);
    while (length > 0 && strchr(blanks, text[length - 1]))
        text[--length] = '\0';
    return text;
}

enum { LONGEST_NAME = 63 };

// Levenshtein distance, a row at a time.
static size_t edit_distance(const char *a, const char *b) {
    size_t row[LONGEST_NAME + 1] = {0};
    size_t width = strnlen(b, LONGEST_NAME);
    for (size_t j = 0; j <= width; j++)
        row[j] = j;
    for (size_t i = 0; i < LONGEST_NAME && a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= width; j++) {
            size_t replace = diagonal + (fold(a[i]) != fold(b[j - 1]));
            size_t insert_or_delete = MIN(row[j], row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = MIN(replace, insert_or_delete);
        }
    }
    return row[width];
}

void spelling_offer(spelling_t *spelling, const char *known) {
    size_t distance = edit_distance(spelling->typed, known);
    bool close = distance <= (strlen(known) + 2) / 3;
    if (close && (!spelling->best.text[0] || distance < spelling->distance)) {
        spelling->best = label("%s", known);
        spelling->distance = distance;
    }
}

label_t spelling_hint(const spelling_t *spelling) {
    return spelling->best.text[0] ? label(" (did you mean %s?)", spelling->best.text) : (label_t){""};
}
