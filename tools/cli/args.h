// The command line: each command lists its options in tables, which both parse it and print its help.
#pragma once

#include "sim/support/units.h"

#include <stdio.h>

typedef enum { STATUS_GOOD = 0, STATUS_FAILED = 1, STATUS_UNUSABLE = 2 } status_t;

// A table of these ends with a null name.
typedef struct {
    const char *name;  // "at", given as --at
    const char *value; // "TIME"; NULL for a flag
    const char *help;
    char letter; // 'o', given as -o; or 0
    bool repeats;
} option_t;

typedef struct {
    const option_t *option;
    const char *value;
} given_option_t;

typedef struct {
    const char **operands;
    size_t operand_count;
    given_option_t *given;
    size_t given_count;
} args_t;

enum { OPTION_TABLES = 6 };

typedef struct {
    const char *name;
    const char *operands; // "CAPTURE...", for the usage line
    const char *summary;  // one line
    const char *details;  // a paragraph and examples, for --help
    size_t min_operands, max_operands;
    const option_t *options[OPTION_TABLES];
    // On STATUS_UNUSABLE, main() prints the failure.
    status_t (*run)(const args_t *args, failure_t *failure);
} command_t;

#define JSON_OPTION                                                                                          \
    { .name = "json", .help = "print JSON, with values in seconds, volts and hertz" }

bool args_parse(args_t *args, const command_t *command, int argc, char **argv, failure_t *failure);
void args_free(args_t *args);
void command_print_help(const command_t *command, FILE *out);

bool args_flag(const args_t *args, const char *name);
const char *args_value(const args_t *args, const char *name); // NULL if not given

// The values of an option that repeats: start `*cursor` at 0, and stop at NULL.
const char *args_next(const args_t *args, const char *name, size_t *cursor);

// Each leaves the value as it is when the option was not given.
bool args_time(const args_t *args, const char *name, ps_t *time, failure_t *failure);
bool args_frequency(const args_t *args, const char *name, double *hertz, failure_t *failure);
bool args_volts(const args_t *args, const char *name, double *volts, failure_t *failure);
bool args_number(const args_t *args, const char *name, double *number, failure_t *failure);

// Tells the user, on standard error, what was chosen or done for them.
void say(const char *format, ...) PRINTF_LIKE(1);
