// Formats are recognised by content, so it is the seeds that aim this at one reader.
#include "tests/fuzz/capture_exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    exercise_capture(data, size);
    return 0;
}
