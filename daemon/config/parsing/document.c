#include "daemon/config/parsing/document.h"

#include "daemon/base/text_file.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A script of 10,000 flights is 400,000 small pieces, so these are cut from blocks. */
#define BLOCK_SIZE 65536
#define MAX_PIECE_SIZE 256
#define PIECE_ALIGNMENT 8

struct owned_object {
    struct owned_object *next;
    void *object;
    void (*release)(void *object);
};

void document_release(struct document *document)
{
    while (document->owned) {
        struct owned_object *entry = document->owned;

        document->owned = entry->next;
        entry->release(entry->object);
        free(entry);
    }
    document->spare_size = 0;
    document->map_files = NULL;
    document->warning_count = 0;
}

void *document_own(struct document *document, void *object, void (*release)(void *object))
{
    struct owned_object *entry = object ? malloc(sizeof *entry) : NULL;

    if (!entry) {
        if (object)
            release(object);
        if (!document->error[0])
            snprintf(document->error, sizeof document->error, "out of memory");
        return NULL;
    }
    *entry = (struct owned_object){document->owned, object, release};
    document->owned = entry;
    return object;
}

void *document_alloc(struct document *document, size_t count, size_t size)
{
    if (count > 1 || size > MAX_PIECE_SIZE)
        return document_own(document, calloc(count ? count : 1, size), free);
    if (count == 0)
        size = 1;
    size = (size + PIECE_ALIGNMENT - 1) / PIECE_ALIGNMENT * PIECE_ALIGNMENT;
    if (size > document->spare_size) {
        char *block = document_own(document, calloc(1, BLOCK_SIZE), free);

        if (!block)
            return NULL;
        document->block = block;
        document->spare_size = BLOCK_SIZE;
    }
    document->spare_size -= size;
    return document->block + document->spare_size;
}

char *document_format(struct document *document, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *text = document_alloc(document, 1, size);

    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

/* A message quotes the user's text, and must stay one line whatever that holds. */
VPRINTF_LIKE(4)
static void compose(char message[DOCUMENT_MESSAGE_SIZE], struct place place, const char *label,
                    const char *format, va_list arguments)
{
    int length =
        snprintf(message, DOCUMENT_MESSAGE_SIZE, "%s:%u: %s", place.file, place.line, label);

    if (length >= 0 && length < DOCUMENT_MESSAGE_SIZE)
        vsnprintf(message + length, DOCUMENT_MESSAGE_SIZE - (size_t)length, format, arguments);
    for (char *at = message; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f')
            *at = '?';
}

bool document_fail(struct document *document, struct place place, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (!document->error[0])
        compose(document->error, place, "", format, arguments);
    va_end(arguments);
    return false;
}

void document_warn(struct document *document, struct place place, const char *format, ...)
{
    char message[DOCUMENT_MESSAGE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    compose(message, place, "warning: ", format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < document->warning_count; i++)
        if (strcmp(document->warnings[i], message) == 0)
            return;
    if (document->warning_count == DOCUMENT_MAX_WARNINGS)
        return;
    const char *warning = document_format(document, "%s", message);

    if (warning)
        document->warnings[document->warning_count++] = warning;
}

char *document_read_file(const struct document *document, const char *path, size_t max_size)
{
    return (document->read_file ? document->read_file : text_file_read)(path, max_size);
}

/* Drops each empty and "." part of an absolute path. ".." stays: it may follow a link. */
static void tidy_path(char *path)
{
    char *out = path;

    for (const char *part = path; *part;) {
        part += strspn(part, "/");
        size_t length = strcspn(part, "/");

        if (length > 1 || (length == 1 && *part != '.')) {
            *out++ = '/';
            memmove(out, part, length);
            out += length;
        }
        part += length;
    }
    if (out == path)
        *out++ = '/';
    *out = '\0';
}

const char *document_resolve(struct document *document, struct place place, const char *path)
{
    char file[PATH_MAX], real[PATH_MAX] = "", *folder = real;

    snprintf(file, sizeof file, "%s", place.file);
    if (path[0] != '/' && !realpath(dirname(file), real)) {
        document_fail(document, place, "cannot find this file's folder: %s", strerror(errno));
        return NULL;
    }
    for (; strncmp(path, "../", 3) == 0; path += 3)
        folder = dirname(folder);

    char *absolute = document_format(document, "%s/%s", folder, path);

    if (absolute)
        tidy_path(absolute);
    return absolute;
}
