#include "tests/fuzz/capture_exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const members[] = {"version",   "metadata",     "logic-1-1",
                                          "logic-1-2", "analog-1-9-1", NULL};
    exercise_archive(data, size, members);
    return 0;
}
