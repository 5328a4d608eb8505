#include "sim/support/output.h"

#include "sim/support/encoding.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// A file with no name vanishes with the process, even after Ctrl-C. NULL where the system has none.
static FILE *open_nameless(const char *beside) {
    int descriptor = -1;
#ifdef O_TMPFILE
    char folder[PATH_MAX];
    text_format(folder, sizeof folder, "%.*s.", path_base_length(beside, ""), beside);
    if (access("/proc/self/fd", F_OK) == 0)
        descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#else
    (void)beside;
#endif
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    if (!file && descriptor >= 0)
        close(descriptor);
    return file;
}

static bool name_draft(const output_t *output) {
    label_t link = label("/proc/self/fd/%d", fileno(output->file));
    return linkat(AT_FDCWD, link.text, AT_FDCWD, output->draft, AT_SYMLINK_FOLLOW) == 0;
}

static FILE *open_draft(output_t *output) {
    size_t size = strlen(output->path) + sizeof ".4294967295.part";
    output->draft = malloc(size);
    if (!output->draft)
        return NULL;
    text_format(output->draft, size, "%s.%u.part", output->path, (unsigned)getpid());
    FILE *file = open_nameless(output->path);
    output->nameless = file;
    return file ? file : fopen(output->draft, "wbx");
}

static void release(output_t *output) {
    free(output->path);
    free(output->draft);
    *output = (output_t){0};
}

static void abandon(output_t *output) {
    if (output->file && output->file != stdout)
        fclose(output->file);
    if (output->draft)
        remove(output->draft);
    release(output);
}

bool output_open(output_t *output, const char *path, failure_t *failure) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    bool special = exists && !S_ISREG(status.st_mode);
    // A link to a file is written through, not replaced.
    *output = (output_t){.path = exists && !special ? realpath(path, NULL) : strdup(path)};
    if (output->path && strcmp(path, "-") == 0)
        output->file = stdout;
    else if (output->path)
        output->file = special ? fopen(path, "wb") : open_draft(output);
    if (output->file)
        return true;
    failure_set(failure, "%s: cannot write: %s", path, strerror(errno));
    release(output);
    return false;
}

bool output_commit(output_t *output, failure_t *failure) {
    bool ok = fflush(output->file) == 0 && !ferror(output->file) && (!output->nameless || name_draft(output));
    if (output->file != stdout)
        ok = fclose(output->file) == 0 && ok;
    output->file = NULL;
    if (ok && (!output->draft || rename(output->draft, output->path) == 0)) {
        release(output);
        return true;
    }
    failure_set(failure, "%s: cannot write: %s", output->path, strerror(errno));
    abandon(output);
    return false;
}

bool output_finish(output_t *output, bool ok, failure_t *failure) {
    if (ok)
        return output_commit(output, failure);
    abandon(output);
    return false;
}

void write_xml_text(FILE *file, const char *text) {
    for (uint32_t code = utf8_next(&text); code; code = utf8_next(&text)) {
        bool forbidden = (code < ' ' && code != '\n' && code != '\t') || code == 0xFFFE || code == 0xFFFF;
        if (forbidden)
            fputc('?', file);
        else if (code < ' ' || code > '~' || strchr("<>&\"'", (int)code))
            fprintf(file, "&#%u;", (unsigned)code);
        else
            fputc((int)code, file);
    }
}
