/*
 * Tables of keys. A table says all there is to say about each key: its type, range, default and
 * description, and the member of a structure that it fills.
 */
#ifndef DAEMON_CONFIG_PARSING_KEY_H
#define DAEMON_CONFIG_PARSING_KEY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define VALUE_TEXT_SIZE 4096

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

enum store_kind {
    STORE_NONE,
    STORE_INTEGER,
    STORE_DOUBLE,
    STORE_TEXT,
    STORE_CHARS,
    STORE_OCTETS,
    STORE_STRUCT,
};

/* Where value_store() puts a key's value. Write it with FIELD(). */
struct key_field {
    size_t offset, size;
    enum store_kind kind;
};

/*
 * A bool, integer, enum or double takes the number; a `const char *` or char array the text; an
 * array of octets the text as hex.
 */
/* clang-format off */
#define FIELD(type, member)                                              \
    .field = {offsetof(type, member), sizeof(((type *)0)->member),       \
              _Generic(&((type *)0)->member,                             \
                  double *: STORE_DOUBLE,                                \
                  const char **: STORE_TEXT,                             \
                  char (*)[sizeof(((type *)0)->member)]: STORE_CHARS,    \
                  uint8_t (*)[sizeof(((type *)0)->member)]: STORE_OCTETS, \
                  default: STORE_INTEGER)}
/* clang-format on */

/* For a group or splice whose own keys have fields in the structure at `member`. */
#define FIELDS_IN(type, member) .field = {offsetof(type, member), 0, STORE_STRUCT}

struct key {
    const char *name;
    enum key_type type;
    /* For the manual: whole sentences, which begin "This sets ..." or with another such verb. */
    const char *description;
    /* The default, without quotes. A group with "" is there even when it is left out. */
    const char *default_text;
    double min, max; /* of a number */
    bool required;
    bool restart;  /* a change, of this or anything in it, needs one */
    size_t list;   /* makes it a list of at most so many; an empty list is no list */
    bool distinct; /* the list is sorted, and holds no value twice; a group goes by its first key */
    const char *when; /* it exists only if the group's first key, a choice, is one of these words */
    const char *const *choices; /* ends with NULL */
    const struct text_format *format;
    const struct key *keys;
    struct key_field field;
};

#endif
