/*
 * Tables of keys, and the values read by them.
 *
 * A table says all there is to say about each key. Reading a file against it gives a tree of
 * checked values in one spelling, with the defaults filled in. Printing, comparing and filling
 * structures all work on that tree, so they know no key by name. Any root table will do.
 */
#ifndef DAEMON_CONFIG_SCHEMA_H
#define DAEMON_CONFIG_SCHEMA_H

#include "daemon/config/document.h"

#include <stdint.h>
#include <stdio.h>

#define VALUE_TEXT_SIZE 4096
#define VALUE_NAME_SIZE 256

enum key_type {
    KEY_END, /* of a table: {0} */
    KEY_BOOLEAN,
    KEY_INTEGER,
    KEY_NUMBER,
    KEY_TEXT,   /* in `format`, if there is one */
    KEY_CHOICE, /* one of `choices`; its number is its index */
    KEY_PATH,   /* made absolute */
    KEY_GROUP,  /* of `keys` */
    KEY_ANY,    /* a group of whatever the user writes */
    KEY_SPLICE, /* has no name, and stands for all of `keys` */
};

/* The one way to write a text, and the number that it stands for, if any. */
struct spelling {
    char text[VALUE_TEXT_SIZE];
    double number;
    const char *problem; /* with an invalid text, if more can be said than what is expected */
};

struct text_format {
    const char *expected; /* completes "expected ..." */
    /* `text` is shorter than VALUE_TEXT_SIZE. False if it is invalid. */
    bool (*read)(const char *text, struct spelling *spelling);
};

enum field_kind {
    FIELD_NONE,
    FIELD_INTEGER,
    FIELD_DOUBLE,
    FIELD_TEXT,
    FIELD_CHARS,
    FIELD_OCTETS,
    FIELD_STRUCT,
};

/* Where value_store() puts a key's value. Write it with FIELD(). */
struct field {
    size_t offset, size;
    enum field_kind kind;
};

/*
 * A bool, integer, enum or double takes the number; a `const char *` or char array the text; an
 * array of octets the text as hex.
 */
/* clang-format off */
#define FIELD(type, member)                                              \
    .field = {offsetof(type, member), sizeof(((type *)0)->member),       \
              _Generic(&((type *)0)->member,                             \
                  double *: FIELD_DOUBLE,                                \
                  const char **: FIELD_TEXT,                             \
                  char (*)[sizeof(((type *)0)->member)]: FIELD_CHARS,    \
                  uint8_t (*)[sizeof(((type *)0)->member)]: FIELD_OCTETS, \
                  default: FIELD_INTEGER)}
/* clang-format on */

/* For a group or splice whose own keys have fields in the structure at `member`. */
#define FIELDS_IN(type, member) .field = {offsetof(type, member), 0, FIELD_STRUCT}

struct key {
    const char *name;
    enum key_type type;
    const char *about;
    /* The default, without quotes. A group with "" is there even when it is left out. */
    const char *preset;
    double min, max; /* of a number */
    bool required;
    bool restart;  /* a change, of this or anything in it, needs one */
    size_t list;   /* makes it a list of at most so many; an empty list is no list */
    bool distinct; /* the list is sorted, and holds no value twice; a group goes by its first key */
    const char *when; /* it exists only if the group's first key, a choice, is one of these words */
    const char *const *choices; /* ends with NULL */
    const struct text_format *format;
    const struct key *keys;
    struct field field;
};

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

/* The root group, which the document owns; or NULL, with the document's error set. */
const struct value *schema_read_file(struct document *document, const struct key *keys,
                                     const char *path);

/* The same for octets in any encoding, as if they were the file at `path`. */
const struct value *schema_read_text(struct document *document, const struct key *keys,
                                     const char *path, const void *octets, size_t size);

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
