#include "render/png_file.h"

#include "sim/support/output.h"

// A failed write shows, with its cause, when the output is committed.
static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned size) {
    fwrite(bytes, 1, size, file);
    return CAIRO_STATUS_SUCCESS;
}

bool png_file_write(cairo_surface_t *surface, const char *path, failure_t *failure) {
    output_t output;
    if (!output_open(&output, path, failure))
        return false;
    cairo_status_t status = cairo_surface_write_to_png_stream(surface, write_bytes, output.file);
    bool ok = status == CAIRO_STATUS_SUCCESS ||
              fail(failure, "%s: cannot make the picture: %s", path, cairo_status_to_string(status));
    return output_finish(&output, ok, failure);
}
