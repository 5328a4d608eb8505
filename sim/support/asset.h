// Files compiled into the program by segsim_embed() in cmake/Layers.cmake.
#pragma once

#include <stddef.h>

// A table of these ends with a null name. `text` has a NUL after its `size` bytes.
typedef struct {
    const char *name;
    const char *text;
    size_t size;
} asset_t;
