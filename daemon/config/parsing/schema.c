#include "daemon/config/parsing/schema.h"

#include "daemon/base/text_file.h"
#include "daemon/config/parsing/syntax.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_KEYS 96     /* in one group */
#define MAX_ANY 1024    /* values in one group or list without a table */
#define MAX_COMPARED 48 /* characters of a misspelt key */

struct reader {
    struct document *document;
    struct syntax syntax;
};

/* A table with its splices opened. */
struct key_set {
    const struct key *keys[MAX_KEYS];
    const char *when[MAX_KEYS]; /* the key's own, or that of its splice */
    size_t count;
};

static bool read_value(struct reader *reader, struct value *value, const config_setting_t *setting);

static void collect_keys(struct key_set *set, const struct key *keys, const char *when)
{
    for (const struct key *key = keys; key->type != KEY_END; key++) {
        if (key->type == KEY_SPLICE) {
            collect_keys(set, key->keys, key->when ? key->when : when);
        } else {
            assert(set->count < MAX_KEYS);
            set->when[set->count] = key->when ? key->when : when;
            set->keys[set->count++] = key;
        }
    }
}

static bool key_applies(const struct key_set *set, size_t index, const struct value *group)
{
    return !set->when[index] || (group->first && strstr(set->when[index], group->first->text));
}

/* Levenshtein's distance, with case ignored. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t row[MAX_COMPARED + 1], length = strnlen(b, MAX_COMPARED);

    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; a[i] && i < MAX_COMPARED; i++) {
        size_t diagonal = row[0]++;

        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (tolower((unsigned char)a[i]) != b[j - 1]);
            size_t shifted = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);

            diagonal = row[j];
            row[j] = replaced < shifted ? replaced : shifted;
        }
    }
    return row[length];
}

/* NULL if none is near. A key without its unit, or cut short, counts as near. */
static const char *nearest_key(const struct key_set *set, const struct value *group,
                               const char *name)
{
    size_t least = 2 + strlen(name) / 3;
    const char *nearest = NULL;

    for (size_t i = 0; i < set->count; i++) {
        const char *known = set->keys[i]->name;
        size_t distance = edit_distance(name, known);

        if (distance > 2 && strncasecmp(name, known, strlen(name)) == 0)
            distance = 2;
        if (distance < least && (!group->first || key_applies(set, i, group))) {
            least = distance;
            nearest = known;
        }
    }
    return nearest;
}

static bool check_known(struct reader *reader, const struct key_set *set, struct value *group,
                        const config_setting_t *setting)
{
    struct value stray = {.name = config_setting_name(setting),
                          .place = syntax_place(&reader->syntax, setting),
                          .parent = group};
    bool of_another_kind = false;

    for (size_t i = 0; i < set->count; i++) {
        if (strcmp(set->keys[i]->name, stray.name) != 0)
            continue;
        if (!group->first || key_applies(set, i, group))
            return true;
        of_another_kind = true;
    }
    if (of_another_kind)
        return value_fail(reader->document, &stray, "unknown key for %s \"%s\"", group->first->name,
                          group->first->text);
    const char *nearest = nearest_key(set, group, stray.name);

    if (nearest)
        return value_fail(reader->document, &stray, "unknown key; did you mean %s?", nearest);
    return value_fail(reader->document, &stray, "unknown key");
}

static bool check_all_known(struct reader *reader, const struct key_set *set, struct value *group,
                            const config_setting_t *setting)
{
    for (int i = 0; setting && i < config_setting_length(setting); i++)
        if (!check_known(reader, set, group, config_setting_get_elem(setting, (unsigned)i)))
            return false;
    return true;
}

/* Puts a new value at `end`, which is the last link in `parent`. */
static struct value *add_value(struct reader *reader, struct value *parent, struct value **end,
                               const struct key *key, const config_setting_t *setting)
{
    struct value *value = document_alloc(reader->document, 1, sizeof *value);

    if (!value)
        return NULL;
    *value = (struct value){
        .key = key,
        .name = parent->is_list ? NULL : key->name,
        .type = key->type,
        .is_list = key->list && !parent->is_list,
        .given = setting != NULL,
        .place = setting ? syntax_place(&reader->syntax, setting) : parent->place,
        .parent = parent,
    };
    parent->count++;
    return *end = value;
}

static bool is_list(const config_setting_t *setting)
{
    return config_setting_type(setting) == CONFIG_TYPE_LIST;
}

/* `setting` is NULL for a group that is there by default. */
static bool read_group(struct reader *reader, struct value *group, const config_setting_t *setting)
{
    struct key_set set = {0};
    struct value **end = &group->first;

    collect_keys(&set, group->key->keys, NULL);
    /* First, since a misspelt key is the likely cause of a missing one. */
    if (!check_all_known(reader, &set, group, setting))
        return false;
    for (size_t i = 0; i < set.count; i++) {
        const struct key *key = set.keys[i];
        const config_setting_t *member =
            setting ? config_setting_get_member(setting, key->name) : NULL;

        if (!key_applies(&set, i, group))
            continue;
        if (member && key->list && is_list(member) && config_setting_length(member) == 0)
            member = NULL;
        if (!member && key->required)
            return value_require(reader->document, group, key->name);
        if (!member && !key->default_text)
            continue;
        if (!add_value(reader, group, end, key, member) || !read_value(reader, *end, member))
            return false;
        end = &(*end)->next;
        /* Again, now that the first key has told which of the others exist. */
        if (i == 0 && key->type == KEY_CHOICE && !check_all_known(reader, &set, group, setting))
            return false;
    }
    return true;
}

static const struct value *identity_of(const struct value *item)
{
    return item->name || item->type != KEY_GROUP ? item : item->first;
}

static int compare_values(const struct value *a, const struct value *b)
{
    if (a->name && b->name && a->parent == b->parent)
        return strcmp(a->name, b->name);
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    return strcmp(a->text, b->text);
}

/* Sorts a list by its values, or a group by its names. The tables keep such lists short. */
static bool sort_items(struct reader *reader, struct value *container)
{
    struct value *rest = container->first, *sorted = NULL;

    /* Find a repeat before anything moves, so that the error counts items as the file does. */
    for (const struct value *item = rest; item; item = item->next)
        for (const struct value *earlier = rest; earlier != item; earlier = earlier->next)
            if (compare_values(identity_of(earlier), identity_of(item)) == 0)
                return value_fail(reader->document, identity_of(item),
                                  "duplicate %s: it is on line %u already", identity_of(item)->text,
                                  identity_of(earlier)->place.line);
    while (rest) {
        struct value *item = rest, **link = &sorted;

        rest = rest->next;
        while (*link && compare_values(identity_of(*link), identity_of(item)) < 0)
            link = &(*link)->next;
        item->next = *link;
        *link = item;
    }
    container->first = sorted;
    return true;
}

/* Reads the items of a list, or of a group without a table. */
static bool read_items(struct reader *reader, struct value *container,
                       const config_setting_t *setting, size_t limit)
{
    struct value **end = &container->first;
    size_t count = (size_t)config_setting_length(setting);

    if (count > limit)
        return value_fail(reader->document, container, "%zu entries are too many; the limit is %zu",
                          count, limit);
    for (unsigned i = 0; i < count; i++, end = &(*end)->next) {
        const config_setting_t *item = config_setting_get_elem(setting, i);

        if (!add_value(reader, container, end, container->key, item))
            return false;
        (*end)->index = i;
        if (!container->is_list)
            (*end)->name = document_format(reader->document, "%s", config_setting_name(item));
        if (*reader->document->error || !read_value(reader, *end, item))
            return false;
    }
    return (container->is_list && !container->key->distinct) || sort_items(reader, container);
}

static bool set_text(struct reader *reader, struct value *value, const char *text)
{
    value->text = document_format(reader->document, "%s", text);
    return value->text != NULL;
}

static bool fail_expecting(struct reader *reader, const struct value *value, const char *quote,
                           const char *found)
{
    char expected[300];

    return value_fail(reader->document, value, "expected %s, not %s%.100s%s",
                      value->is_list ? "a list in ( ) or [ ]"
                                     : key_expectation(value->key, expected, sizeof expected),
                      quote, found, quote);
}

static bool read_choice(struct reader *reader, struct value *value, const char *text)
{
    for (const char *const *choice = value->key->choices; *choice; choice++) {
        if (strcasecmp(*choice, text) == 0) {
            value->text = *choice;
            value->number = (double)(choice - value->key->choices);
            return true;
        }
    }
    return fail_expecting(reader, value, "\"", text);
}

static bool read_text(struct reader *reader, struct value *value, const char *text)
{
    const struct text_format *format = value->key->format;
    struct spelling spelling;

    if (value->type == KEY_CHOICE)
        return read_choice(reader, value, text);
    if (value->type == KEY_PATH) {
        if (!*text)
            return fail_expecting(reader, value, "\"", text);
        text = document_resolve(reader->document, value->place, text);
        if (!text)
            return false;
    }
    if (strlen(text) >= VALUE_TEXT_SIZE)
        return value_fail(reader->document, value, "longer than %d octets", VALUE_TEXT_SIZE - 1);
    if (!format)
        return set_text(reader, value, text);
    spelling.number = 0;
    spelling.problem = NULL;
    if (!format->read(text, &spelling))
        return spelling.problem
                   ? value_fail(reader->document, value, "\"%.100s\": %s", text, spelling.problem)
                   : fail_expecting(reader, value, "\"", text);
    value->number = spelling.number;
    return set_text(reader, value, spelling.text);
}

static bool read_number(struct reader *reader, struct value *value, double number)
{
    const struct key *key = value->key;
    char spelling[32], expected[100];

    value->number = number + 0.0; /* the sum makes -0 into 0 */
    number_spelling(value->number, spelling);
    if (key->type == KEY_INTEGER && number != floor(number))
        return fail_expecting(reader, value, "", spelling);
    if (key->type != KEY_ANY && (number < key->min || number > key->max))
        return value_fail(reader->document, value, "%s is out of range: expected %s", spelling,
                          key_expectation(key, expected, sizeof expected));
    return set_text(reader, value, spelling);
}

static bool read_boolean(struct value *value, bool truth)
{
    value->number = truth;
    value->text = truth ? "true" : "false";
    return true;
}

static bool read_default(struct reader *reader, struct value *value)
{
    const char *default_text = value->key->default_text;

    switch (value->type) {
    case KEY_GROUP:
        return read_group(reader, value, NULL);
    case KEY_ANY:
        return true;
    case KEY_BOOLEAN:
        return read_boolean(value, strcmp(default_text, "true") == 0);
    case KEY_INTEGER:
    case KEY_NUMBER:
        return read_number(reader, value, strtod(default_text, NULL));
    default:
        return read_text(reader, value, default_text);
    }
}

static double number_of(const config_setting_t *setting)
{
    return config_setting_type(setting) == CONFIG_TYPE_FLOAT
               ? config_setting_get_float(setting)
               : (double)config_setting_get_int64(setting);
}

/* A value without a table has the type that it is written in. */
static bool read_any(struct reader *reader, struct value *value, const config_setting_t *setting)
{
    switch (config_setting_type(setting)) {
    case CONFIG_TYPE_BOOL:
        value->type = KEY_BOOLEAN;
        return read_boolean(value, config_setting_get_bool(setting));
    case CONFIG_TYPE_STRING:
        value->type = KEY_TEXT;
        return read_text(reader, value, config_setting_get_string(setting));
    case CONFIG_TYPE_INT64:
        value->type = KEY_INTEGER;
        value->text = document_format(reader->document, "%lld", config_setting_get_int64(setting));
        value->number = number_of(setting);
        return value->text != NULL;
    case CONFIG_TYPE_FLOAT:
        value->type = KEY_INTEGER; /* so that 4.0 prints as 4 does */
        return read_number(reader, value, number_of(setting));
    default:
        value->is_list = is_list(setting);
        return read_items(reader, value, setting, MAX_ANY);
    }
}

static bool read_value(struct reader *reader, struct value *value, const config_setting_t *setting)
{
    enum key_type type = value->is_list ? KEY_END : value->type;
    char spelling[32];

    if (!setting)
        return read_default(reader, value);
    if (type == KEY_ANY && (value->parent->type == KEY_ANY || config_setting_is_group(setting)))
        return read_any(reader, value, setting);
    switch (config_setting_type(setting)) {
    case CONFIG_TYPE_LIST:
        return value->is_list ? read_items(reader, value, setting, value->key->list)
                              : fail_expecting(reader, value, "", "a list");
    case CONFIG_TYPE_GROUP:
        return type == KEY_GROUP ? read_group(reader, value, setting)
                                 : fail_expecting(reader, value, "", "a group");
    case CONFIG_TYPE_BOOL:
        read_boolean(value, config_setting_get_bool(setting));
        return type == KEY_BOOLEAN || fail_expecting(reader, value, "", value->text);
    case CONFIG_TYPE_STRING:
        return type == KEY_TEXT || type == KEY_CHOICE || type == KEY_PATH
                   ? read_text(reader, value, config_setting_get_string(setting))
                   : fail_expecting(reader, value, "\"", config_setting_get_string(setting));
    default:
        return type == KEY_INTEGER || type == KEY_NUMBER
                   ? read_number(reader, value, number_of(setting))
                   : fail_expecting(reader, value, "",
                                    number_spelling(number_of(setting), spelling));
    }
}

/* Frees `text`, which is NULL with errno set if it could not be had. */
static const struct value *read_root(struct document *document, const struct key *keys,
                                     const char *path, char *text)
{
    if (!text) {
        snprintf(document->error, sizeof document->error, "%s: %s", path,
                 text_file_strerror(errno));
        return NULL;
    }
    struct reader reader = {.document = document};
    struct key *key = document_alloc(document, 1, sizeof *key);
    struct value *root = document_alloc(document, 1, sizeof *root);
    const char *file = document_format(document, "%s", path);
    bool good = key && root && file;

    if (good) {
        *key = (struct key){.type = KEY_GROUP, .keys = keys};
        *root = (struct value){.key = key, .type = KEY_GROUP, .given = true, .place = {file, 1}};
        good = syntax_parse(&reader.syntax, document, file, text) &&
               read_group(&reader, root, config_root_setting(&reader.syntax.tree));
        syntax_release(&reader.syntax);
    }
    free(text);
    return good ? root : NULL;
}

const struct value *schema_read_file(struct document *document, const struct key *keys,
                                     const char *path)
{
    /* UTF-16 takes twice the room. */
    return read_root(document, keys, path, document_read_file(document, path, 2 * SYNTAX_MAX_SIZE));
}

const struct value *schema_read_text(struct document *document, const struct key *keys,
                                     const char *path, const void *octets, size_t size)
{
    return read_root(document, keys, path, text_from_octets(octets, size));
}
