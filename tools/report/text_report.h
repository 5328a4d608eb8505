// The report that people read.
#pragma once

#include "tools/report/result.h"

// A corner's report leaves out the timing table, which the oscillator does not change.
void report_text(FILE *out, const result_t *result);

// Its parts, which other reports quote.
void report_text_finding(FILE *out, const result_t *result, const finding_t *finding);
void report_text_failure(FILE *out, const result_t *result, size_t expectation);
void report_text_timing(FILE *out, const result_t *result);
