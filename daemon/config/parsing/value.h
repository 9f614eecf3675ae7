/*
 * The values of a file: a tree, checked and in one spelling, with the defaults filled in. Printing,
 * comparing and filling structures all work on that tree, so they know no key by name.
 */
#ifndef DAEMON_CONFIG_PARSING_VALUE_H
#define DAEMON_CONFIG_PARSING_VALUE_H

#include "daemon/config/parsing/document.h"
#include "daemon/config/parsing/key.h"

#include <stdio.h>

#define VALUE_NAME_SIZE 256

/* A key that is left out and has no default has no value. */
struct value {
    const struct key *key;
    const char *name; /* NULL in a list, and at the root */
    enum key_type type;
    bool is_list;
    bool given; /* and not a default */
    struct place place;
    double number;
    const char *text; /* of any value but a group or list */
    struct value *parent, *first, *next;
    size_t count; /* of the values in a group or list */
    size_t index; /* in its list, as the file has it */
};

/* Each value in a group or list, which may be NULL. */
#define VALUE_FOREACH(item, container) \
    for (const struct value *(item) = value_first(container); (item); (item) = (item)->next)

/* Writes a file that reads as the same values, in whatever folder it is saved. */
void value_print(const struct value *root, FILE *out);

/* Whether both are there, with the same name and the same contents. */
bool values_equal(const struct value *a, const struct value *b);

/* Lists, with commas between, the keys that differ and need a restart. False if there are none. */
bool value_restart_changes(const struct value *a, const struct value *b, char *names, size_t size);

/* All of these take NULL for a value that is not there, and then give NULL, 0 or nothing. */
const struct value *value_get(const struct value *group, const char *name);
const struct value *value_first(const struct value *container);
size_t value_count(const struct value *container);
double value_number(const struct value *group, const char *name);
const char *value_text(const struct value *group, const char *name);

/* Sets the field of each value in `group` that has one. Lists are left to the caller. */
void value_store(const struct value *group, void *target);

/* The same for just `keys`, a table that is spliced into the group's without FIELDS_IN(). */
void value_store_keys(const struct value *group, const struct key *keys, void *target);

/* A new structure of `size` octets, filled by value_store(). NULL only without memory. */
void *value_store_new(struct document *document, const struct value *group, size_t size);

/* An array of `size` octets an item, each filled by value_store(). NULL only without memory. */
void *value_store_list(struct document *document, const struct value *list, size_t size);

/* Sets a structure's array and its count from the list `name` in `group`. False without memory. */
#define VALUE_STORE_LIST(document, group, name, items, count) \
    ((count) = value_count(value_get(group, name)),           \
     ((items) = value_store_list(document, value_get(group, name), sizeof(*(items)))) != NULL)

/* As in "cluster.nodes[2].id"; lists count from 0. */
const char *value_name(const struct value *value, char name[VALUE_NAME_SIZE]);

/* Report "FILE:LINE: NAME: ...". The first always returns false. */
bool value_fail(struct document *document, const struct value *value, const char *format, ...)
    PRINTF_LIKE(3);
void value_warn(struct document *document, const struct value *value, const char *format, ...)
    PRINTF_LIKE(3);

/* Fail unless `group` has the key, or if it has both. */
bool value_require(struct document *document, const struct value *group, const char *name);
bool value_exclude(struct document *document, const struct value *group, const char *one,
                   const char *other);

/* Fails unless `group` has exactly one of the two. */
bool value_require_one(struct document *document, const struct value *group, const char *one,
                       const char *other);

/* What a key accepts, as in "a number from 0.25 to 20". */
const char *key_expectation(const struct key *key, char *text, size_t size);

/* The fewest digits that read as the same number. */
const char *number_spelling(double number, char text[32]);

#endif
