// Saving a Cairo surface as a PNG file that appears whole or not at all.
#pragma once

#include "sim/support/failure.h"

#include <cairo.h>

// "-" is standard output.
bool png_file_write(cairo_surface_t *surface, const char *path, failure_t *failure);
