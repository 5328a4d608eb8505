#include "sim/support/path.h"

#include <string.h>

bool names_a_file(const char *name_or_path) {
    return strpbrk(name_or_path, "./") != NULL;
}

int path_base_length(const char *file, const char *path) {
    const char *slash = strrchr(file, '/');
    return slash && path[0] != '/' ? (int)(slash + 1 - file) : 0;
}
