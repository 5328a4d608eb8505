// Output files that appear whole or not at all, and users' text made safe inside them.
#pragma once

#include "sim/support/failure.h"

#include <stdio.h>

typedef struct {
    FILE *file;
    char *path;
    char *draft; // where the bytes go until the commit; NULL for a pipe, a device or standard output
} output_t;

// "-" is standard output. After a successful open, call exactly one of commit and abandon.
bool output_open(output_t *output, const char *path, failure_t *failure);
bool output_commit(output_t *output, failure_t *failure);
void output_abandon(output_t *output);

// Commits if `ok`, else abandons. True when the file was written.
bool output_finish(output_t *output, bool ok, failure_t *failure);

void write_xml_text(FILE *file, const char *text); // fit for an element or a quoted attribute
void write_csv_cell(FILE *file, const char *text); // quoted if need be, and never a spreadsheet formula
