/*
 * One reading of a config or scenario file: the memory of all that is built from it, the first
 * error, and the warnings. Readers fail by calling document_fail() and returning false or NULL.
 */
#ifndef DAEMON_CONFIG_PARSING_DOCUMENT_H
#define DAEMON_CONFIG_PARSING_DOCUMENT_H

#include "codec/base.h"

#include <stdbool.h>
#include <stddef.h>

#define DOCUMENT_MESSAGE_SIZE 1024
#define DOCUMENT_MAX_WARNINGS 32

struct place {
    const char *file; /* as the user named it */
    unsigned line;
};

/* Starts as all zeros. */
struct document {
    /* Stands in for text_file_read(), if set. */
    char *(*read_file)(const char *path, size_t max_size);
    bool skips_recordings; /* no sensor will be opened from it */

    char error[DOCUMENT_MESSAGE_SIZE]; /* "FILE:LINE: ...", or empty */
    const char *warnings[DOCUMENT_MAX_WARNINGS];
    size_t warning_count;

    struct owned_object *owned;
    char *block; /* whose first `spare_size` octets are still free */
    size_t spare_size;
    struct map_file *map_files; /* so that each is read once */
};

/* Frees all that the document owns. The error stays. */
void document_release(struct document *document);

/* Zeroed memory that the document owns. These three fail the document when they return NULL. */
void *document_alloc(struct document *document, size_t count, size_t size);
PRINTF_LIKE(2) char *document_format(struct document *document, const char *format, ...);

/* Takes over `object`, which is NULL if it could not be made, and returns it. */
void *document_own(struct document *document, void *object, void (*release)(void *object));

/* Keeps the first error only. Always returns false. */
bool document_fail(struct document *document, struct place place, const char *format, ...)
    PRINTF_LIKE(3);

/* Warnings beyond DOCUMENT_MAX_WARNINGS, and repeated ones, are left out. */
void document_warn(struct document *document, struct place place, const char *format, ...)
    PRINTF_LIKE(3);

/* As text_file_read(). The caller frees the text, and reports a failure. */
char *document_read_file(const struct document *document, const char *path, size_t max_size);

/* The absolute form of `path`, which was written in the file of `place`. */
const char *document_resolve(struct document *document, struct place place, const char *path);

#endif
