#include "sim/support/path.h"

#include <string.h>
#include <sys/stat.h>

bool names_a_file(const char *name_or_path) {
    return strpbrk(name_or_path, "./") != NULL;
}

int path_base_length(const char *file, const char *path) {
    const char *slash = strrchr(file, '/');
    return slash && path[0] != '/' ? (int)(slash + 1 - file) : 0;
}

bool is_same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
