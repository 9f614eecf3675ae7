#include "daemon/config/parsing/value.h"

#include "codec/text.h"
#include "daemon/base/text_file.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

const struct value *value_first(const struct value *container)
{
    return container ? container->first : NULL;
}

size_t value_count(const struct value *container)
{
    return container ? container->count : 0;
}

const struct value *value_get(const struct value *group, const char *name)
{
    VALUE_FOREACH(value, group)
        if (value->name && strcmp(value->name, name) == 0)
            return value;
    return NULL;
}

double value_number(const struct value *group, const char *name)
{
    const struct value *value = value_get(group, name);

    return value ? value->number : 0;
}

const char *value_text(const struct value *group, const char *name)
{
    const struct value *value = value_get(group, name);

    return value ? value->text : NULL;
}

static void store_integer(void *field, size_t size, int64_t number)
{
    union {
        uint8_t in_1;
        uint16_t in_2;
        uint32_t in_4;
        int64_t in_8;
    } integer = {.in_8 = number};

    if (size == 1)
        integer.in_1 = (uint8_t)number;
    else if (size == 2)
        integer.in_2 = (uint16_t)number;
    else if (size == 4)
        integer.in_4 = (uint32_t)number;
    memcpy(field, &integer, size);
}

static void store_value(const struct value *value, char *target)
{
    struct key_field field = value->key->field;

    target += field.offset;
    switch (field.kind) {
    case STORE_INTEGER:
        store_integer(target, field.size, (int64_t)value->number);
        break;
    case STORE_DOUBLE:
        memcpy(target, &value->number, sizeof value->number);
        break;
    case STORE_TEXT:
        memcpy(target, &value->text, sizeof value->text);
        break;
    case STORE_CHARS:
        snprintf(target, field.size, "%s", value->text);
        break;
    case STORE_OCTETS:
        text_to_hex(value->text, (uint8_t *)target, field.size, &field.size);
        break;
    case STORE_STRUCT:
        value_store(value, target);
        break;
    case STORE_NONE:
        break;
    }
}

static void store_keys(const struct key *keys, const struct value *group, char *target)
{
    for (const struct key *key = keys; key->type != KEY_END; key++) {
        const struct value *value = key->name ? value_get(group, key->name) : NULL;

        if (key->type == KEY_SPLICE && key->field.kind == STORE_STRUCT)
            store_keys(key->keys, group, target + key->field.offset);
        else if (value && value->key == key && !value->is_list)
            store_value(value, target);
    }
}

void value_store(const struct value *group, void *target)
{
    if (group)
        store_keys(group->key->keys, group, target);
}

void value_store_keys(const struct value *group, const struct key *keys, void *target)
{
    store_keys(keys, group, target);
}

void *value_store_new(struct document *document, const struct value *group, size_t size)
{
    void *target = document_alloc(document, 1, size);

    if (target)
        value_store(group, target);
    return target;
}

void *value_store_list(struct document *document, const struct value *list, size_t size)
{
    char *items = document_alloc(document, value_count(list), size), *target = items;

    if (!items)
        return NULL;
    VALUE_FOREACH(item, list) {
        value_store(item, target);
        target += size;
    }
    return items;
}

PRINTF_LIKE(3) static void append(char *text, size_t size, const char *format, ...)
{
    size_t length = strlen(text);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text + length, size - length, format, arguments);
    va_end(arguments);
}

const char *value_name(const struct value *value, char name[VALUE_NAME_SIZE])
{
    name[0] = '\0';
    if (!value->parent)
        return name;
    value_name(value->parent, name);
    if (value->name)
        append(name, VALUE_NAME_SIZE, "%s%s", name[0] ? "." : "", value->name);
    else
        append(name, VALUE_NAME_SIZE, "[%zu]", value->index);
    return name;
}

VPRINTF_LIKE(3)
static void describe(char message[DOCUMENT_MESSAGE_SIZE], const struct value *value,
                     const char *format, va_list arguments)
{
    if (*value_name(value, message))
        append(message, DOCUMENT_MESSAGE_SIZE, ": ");
    size_t length = strlen(message);

    vsnprintf(message + length, DOCUMENT_MESSAGE_SIZE - length, format, arguments);
}

bool value_fail(struct document *document, const struct value *value, const char *format, ...)
{
    char message[DOCUMENT_MESSAGE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    describe(message, value, format, arguments);
    va_end(arguments);
    return document_fail(document, value->place, "%s", message);
}

void value_warn(struct document *document, const struct value *value, const char *format, ...)
{
    char message[DOCUMENT_MESSAGE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    describe(message, value, format, arguments);
    va_end(arguments);
    document_warn(document, value->place, "%s", message);
}

bool value_require(struct document *document, const struct value *group, const char *name)
{
    char path[VALUE_NAME_SIZE];

    return value_get(group, name) ||
           document_fail(document, group->place, "%s%s%s: required, but missing",
                         value_name(group, path), group->parent ? "." : "", name);
}

bool value_exclude(struct document *document, const struct value *group, const char *one,
                   const char *other)
{
    const struct value *first = value_get(group, one), *second = value_get(group, other);

    if (!first || !second)
        return true;
    return value_fail(document, first->place.line > second->place.line ? first : second,
                      "give %s or %s, not both", one, other);
}

bool value_require_one(struct document *document, const struct value *group, const char *one,
                       const char *other)
{
    if (!value_get(group, one) && !value_get(group, other))
        return value_fail(document, group, "%s or %s is required, but missing", one, other);
    return value_exclude(document, group, one, other);
}

const char *number_spelling(double number, char text[32])
{
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, 32, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    return text;
}

const char *key_expectation(const struct key *key, char *text, size_t size)
{
    char min[32], max[32];

    text[0] = '\0';
    if (key->format) {
        append(text, size, "%s", key->format->expected);
    } else if (key->type == KEY_INTEGER || key->type == KEY_NUMBER) {
        append(text, size, "a %snumber from %s to %s", key->type == KEY_INTEGER ? "whole " : "",
               number_spelling(key->min, min), number_spelling(key->max, max));
    } else if (key->type == KEY_CHOICE) {
        for (size_t i = 0; key->choices[i]; i++)
            append(text, size, "%s\"%s\"",
                   i == 0                ? ""
                   : key->choices[i + 1] ? ", "
                                         : " or ",
                   key->choices[i]);
    } else {
        static const char *const plain[] = {[KEY_BOOLEAN] = "true or false",
                                            [KEY_TEXT] = "text",
                                            [KEY_PATH] = "a path",
                                            [KEY_GROUP] = "a group in { }",
                                            [KEY_ANY] = "a group in { }"};

        append(text, size, "%s", plain[key->type]);
    }
    return text;
}

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool values_equal(const struct value *a, const struct value *b)
{
    if (!a || !b || !same_text(a->name, b->name) || !same_text(a->text, b->text) ||
        a->count != b->count)
        return false;
    for (a = a->first, b = b->first; a; a = a->next, b = b->next)
        if (!values_equal(a, b))
            return false;
    return true;
}

/* Either value may be missing. */
static void name_changes(const struct value *a, const struct value *b, bool restart, char *names,
                         size_t size)
{
    const struct value *value = a ? a : b;
    char name[VALUE_NAME_SIZE];

    restart |= value->key->restart;
    if (restart && a && b && a->first && a->first->type == KEY_CHOICE &&
        !values_equal(a->first, b->first)) {
        /* Another kind has other keys, which are not worth naming. */
        name_changes(a->first, b->first, restart, names, size);
    } else if (value->type == KEY_GROUP && !value->is_list && ((a && b) || !restart)) {
        VALUE_FOREACH(member, a)
            name_changes(member, value_get(b, member->name), restart, names, size);
        VALUE_FOREACH(member, b)
            if (!value_get(a, member->name))
                name_changes(NULL, member, restart, names, size);
    } else if (restart && !values_equal(a, b)) {
        append(names, size, "%s%s", names[0] ? ", " : "", value_name(value, name));
    }
}

bool value_restart_changes(const struct value *a, const struct value *b, char *names, size_t size)
{
    names[0] = '\0';
    name_changes(a, b, false, names, size);
    return names[0] != '\0';
}

/* Whether reading the text from a file would leave it as it is. A path need not be UTF-8. */
static bool is_clean(const char *text)
{
    size_t length = strlen(text);
    char *cleaned = text_from_octets(text, length);
    bool clean = cleaned && strncmp(cleaned, text, length) == 0;

    free(cleaned);
    return clean;
}

static void print_quoted(const char *text, FILE *out)
{
    bool clean = is_clean(text);

    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at == '"' || *at == '\\')
            fprintf(out, "\\%c", *at);
        else if (*at < ' ' || *at == 0x7f || (*at > 0x7f && !clean))
            fprintf(out, "\\x%02X", *at);
        else
            fputc(*at, out);
    }
    fputc('"', out);
}

/* Numbers are spelt so that libconfig itself reads them rightly, for other programs' sake. */
static void print_scalar(const struct value *value, FILE *out)
{
    bool whole = !strpbrk(value->text, ".e");

    if (value->type == KEY_NUMBER)
        fprintf(out, "%s%s", value->text, whole ? ".0" : "");
    else if (value->type == KEY_INTEGER)
        fprintf(out, "%s%s", value->text, whole && fabs(value->number) > INT32_MAX ? "L" : "");
    else if (value->type == KEY_BOOLEAN)
        fputs(value->text, out);
    else
        print_quoted(value->text, out);
}

/* A group that is there by default says nothing while it is empty. */
static bool is_silent(const struct value *value)
{
    if (value->text || !value->key->default_text || value->parent->key == value->key)
        return false;
    VALUE_FOREACH(member, value)
        if (!is_silent(member))
            return false;
    return true;
}

static void print_value(const struct value *value, int indent, FILE *out);

static void print_members(const struct value *group, int indent, FILE *out)
{
    VALUE_FOREACH(member, group) {
        if (is_silent(member))
            continue;
        fprintf(out, "%*s%s = ", indent, "", member->name);
        print_value(member, indent, out);
        fputs(";\n", out);
    }
}

static void print_list(const struct value *list, int indent, FILE *out)
{
    bool is_array = list->type != KEY_GROUP && list->type != KEY_ANY;

    fputc(is_array ? '[' : '(', out);
    VALUE_FOREACH(item, list) {
        fprintf(out, "%s%*s", is_array ? " " : "\n", is_array ? 0 : indent + 2, "");
        print_value(item, indent + 2, out);
        if (item->next)
            fputc(',', out);
    }
    if (is_array)
        fputs(" ]", out);
    else
        fprintf(out, "\n%*s)", indent, "");
}

static void print_value(const struct value *value, int indent, FILE *out)
{
    if (value->is_list) {
        print_list(value, indent, out);
    } else if (value->text) {
        print_scalar(value, out);
    } else {
        fputs("{\n", out);
        print_members(value, indent + 2, out);
        fprintf(out, "%*s}", indent, "");
    }
}

void value_print(const struct value *root, FILE *out)
{
    print_members(root, 0, out);
}
