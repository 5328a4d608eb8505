#include "tests/fuzz/capture_exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const members[] = {"meta.json", "digital-0.bin", "digital-1.bin", NULL};
    exercise_archive(data, size, members);
    return 0;
}
