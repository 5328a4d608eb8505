// Recording a chip's lines as a VCD.
#include "tools/lib/handles.h"

void recording_take(void *handle, const sample_t *unused) {
    (void)unused;
    segsim_chip *owner = handle;
    if (owner->recording)
        vcd_record_chip(&owner->recorder, owner->chip);
}

// A line that nothing drives stays out of the file, so that a replay also takes it as not connected. So does
// a supply that is the default.
static unsigned lines_to_write(const chip_t *chip) {
    unsigned unconnected = (LINE_INH | LINE_OSC) & ~chip->config.connected;
    bool has_supply = (chip->input.lines & LINE_VDD) || chip->vdd != VDD_DEFAULT;
    return (chip->part->lines & ~unconnected) | (has_supply ? LINE_VDD : 0U);
}

bool recording_end(segsim_chip *handle) {
    if (!handle->recording)
        return true;
    failure_t failure;
    bool ok = vcd_recorder_finish(&handle->recorder, handle->output.file, lines_to_write(handle->chip),
                                  handle->chip->now, NULL, &failure);
    vcd_recorder_free(&handle->recorder);
    handle->recording = false;
    return output_finish(&handle->output, ok, &failure) || handle_refuse(handle, "%s", failure.message);
}

bool segsim_record(segsim_chip *chip, const char *path) {
    if (!handle_enter(chip) || !recording_end(chip))
        return false;
    if (!path)
        return true;
    failure_t failure;
    if (!output_open(&chip->output, path, &failure))
        return handle_refuse(chip, "%s", failure.message);
    chip->recorder = (vcd_recorder_t){.vdd = chip->chip->config.vdd};
    chip->recording = true;
    recording_take(chip, NULL);
    return true;
}
