#include "sim/support/output.h"

#include "sim/support/encoding.h"
#include "sim/support/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static FILE *open_draft(output_t *output) {
    size_t size = strlen(output->path) + sizeof ".4294967295.part";
    output->draft = malloc(size);
    if (!output->draft)
        return NULL;
    text_format(output->draft, size, "%s.%u.part", output->path, (unsigned)getpid());
    return fopen(output->draft, "wbx");
}

static void release(output_t *output) {
    free(output->path);
    free(output->draft);
    *output = (output_t){0};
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
    bool ok = fflush(output->file) == 0 && !ferror(output->file);
    if (output->file != stdout)
        ok = fclose(output->file) == 0 && ok;
    output->file = NULL;
    if (ok && (!output->draft || rename(output->draft, output->path) == 0)) {
        release(output);
        return true;
    }
    failure_set(failure, "%s: cannot write: %s", output->path, strerror(errno));
    output_abandon(output);
    return false;
}

void output_abandon(output_t *output) {
    if (output->file && output->file != stdout)
        fclose(output->file);
    if (output->draft)
        remove(output->draft);
    release(output);
}

bool output_finish(output_t *output, bool ok, failure_t *failure) {
    if (ok)
        return output_commit(output, failure);
    output_abandon(output);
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

void write_csv_cell(FILE *file, const char *text) {
    bool formula = text[0] && strchr("=+-@\t\r", text[0]);
    if (!formula && !strpbrk(text, ",\"\r\n")) {
        fputs(text, file);
        return;
    }
    fputs(formula ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputc('"', file);
}
