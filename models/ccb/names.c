#include "models/ccb/names.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_"

// "L48C" is L, 48 and C.
typedef struct {
    label_t prefix;
    int number;
    char letter;
} numbered_t;

int name_number(const char *name, const char *prefix) {
    if (strncmp(name, prefix, strlen(prefix)) != 0)
        return -1;
    const char *digits = name + strlen(prefix);
    size_t length = strspn(digits, DIGITS);
    return length > 0 && length <= 6 && !digits[length] ? (int)strtol(digits, NULL, 10) : -1;
}

static bool add(names_t *names, const char *name, failure_t *failure) {
    if (!name[0] || strlen(name) >= NAME_SIZE || name[strspn(name, LETTERS DIGITS)])
        return fail(
            failure,
            "'%s' is not a name of up to %d letters and digits, a range like D1..D52 or a repeat like 0*7",
            name, NAME_SIZE - 1);
    if (names->count == CCB_MAX_LENGTH)
        return fail(failure, "more than the limit of %d bits", CCB_MAX_LENGTH);
    text_copy(names->name[names->count++], NAME_SIZE, name);
    return true;
}

static bool split(const char *name, numbered_t *parts) {
    size_t letters = strspn(name, LETTERS);
    size_t digits = strspn(name + letters, DIGITS);
    const char *rest = name + letters + digits;
    *parts = (numbered_t){label("%.*s", (int)letters, name),
                          name_number(label("%.*s", (int)digits, name + letters).text, ""), rest[0]};
    return letters > 0 && parts->number >= 0 && (!rest[0] || (strchr(LETTERS, rest[0]) && !rest[1]));
}

static bool add_range(names_t *names, const char *first_name, const char *last_name, failure_t *failure) {
    numbered_t first;
    numbered_t last;
    if (!split(first_name, &first) || !split(last_name, &last) ||
        strcmp(first.prefix.text, last.prefix.text) != 0 || !first.letter != !last.letter ||
        first.letter > last.letter)
        return fail(failure, "'%s..%s' is not a range like D1..D52 or L1A..L48C", first_name, last_name);
    int step = last.number < first.number ? -1 : 1;
    for (int number = first.number; number != last.number + step; number += step)
        for (char letter = first.letter; letter <= last.letter; letter++)
            if (!add(names, label("%s%d%c", first.prefix.text, number, letter).text, failure))
                return false;
    return true;
}

static bool add_word(names_t *names, char *word, failure_t *failure) {
    char *dots = strstr(word, "..");
    if (dots) {
        *dots = '\0';
        return add_range(names, word, dots + 2, failure);
    }
    char *star = strchr(word, '*');
    int times = star ? name_number(star, "*") : -1;
    if (times < 0)
        return add(names, word, failure);
    *star = '\0';
    for (int i = 0; i < times; i++)
        if (!add(names, word, failure))
            return false;
    return true;
}

bool names_expand(const char *text, names_t *names, failure_t *failure) {
    names->count = 0;
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        size_t length = strcspn(text, " ");
        label_t word = label("%.*s", (int)MIN(length, sizeof word), text);
        if (!add_word(names, word.text, failure))
            return false;
        text += length;
    }
    return true;
}
