/* Each put function appends to the record, or fails with the error set. */
#include "daemon/modesctl/files/encode/record.h"

#include "codec/base.h"
#include "codec/field.h"
#include "codec/json.h"
#include "codec/measure.h"
#include "codec/text.h"
#include "daemon/modesctl/files/encode/field.h"

#include <stdarg.h>
#include <string.h>

struct builder {
    struct encoded_record *record;
    const struct asterix_category *category;
    const struct asterix_uap *uap;
    const struct asterix_item *item, *subfield; /* where an error lies */
};

PRINTF_LIKE(2) static bool fail(struct builder *builder, const char *format, ...)
{
    char *error = builder->record->error;
    size_t room = sizeof builder->record->error;
    unsigned category = builder->category->number;
    va_list arguments;
    int length;

    if (builder->subfield)
        length = snprintf(error, room, "I%03u/%s %s: ", category, builder->item->name.text,
                          builder->subfield->name.text);
    else if (builder->item)
        length = snprintf(error, room, "I%03u/%s: ", category, builder->item->name.text);
    else
        length = snprintf(error, room, "CAT%03u: ", category);
    va_start(arguments, format);
    vsnprintf(error + length, room - (size_t)length, format, arguments);
    va_end(arguments);
    return false;
}

/* Appends zeros. NULL if there is no room. */
static uint8_t *append(struct builder *builder, size_t size)
{
    struct encoded_record *record = builder->record;

    if (size > ENCODE_MAX_RECORD - record->size) {
        fail(builder, "the record does not fit in a block");
        return NULL;
    }
    record->size += size;
    return memset(record->octets + record->size - size, 0, size);
}

static uint8_t *end_of(const struct builder *builder)
{
    return builder->record->octets + builder->record->size;
}

static bool put_word(struct builder *builder, uint64_t word, size_t size)
{
    uint8_t *out = append(builder, size);

    return out && word_store(out, word, size);
}

static bool put_hex(struct builder *builder, const char *name, const json_t *value)
{
    size_t size = json_string_length(value) / 2;
    uint8_t *out = append(builder, size);

    if (!out)
        return false;
    if (!json_is_string(value) || !text_to_hex(json_string_value(value), out, size, &size))
        return fail(builder, "%s must be a string of hex digits, two for each octet", name);
    return true;
}

static bool has_field(const struct asterix_item *item, const char *key)
{
    for (size_t i = 0; i < item->field_count; i++)
        if (strcmp(item->fields[i].name.text, key) == 0)
            return true;
    return false;
}

static bool is_member(const struct asterix_item *item, const char *key)
{
    for (size_t i = 0; i < item->part_count; i++) {
        const struct asterix_item *part = item->parts[i];

        if (item->shape == ITEM_EXTENDED ? has_field(part, key)
                                         : part && strcmp(part->name.text, key) == 0)
            return true;
    }
    if (item->shape == ITEM_COMPOUND)
        return strcmp(key, JSON_PRIMARY_SIZE) == 0 || strcmp(key, JSON_SPARE) == 0;
    return has_field(item, key) || (item->shape != ITEM_EXPLICIT && strcmp(key, JSON_SPARE) == 0) ||
           (item->shape == ITEM_EXTENDED && strcmp(key, JSON_EXTENTS) == 0);
}

/* A misspelt name must not pass for a field that was left out. */
static bool check_members(struct builder *builder, const struct asterix_item *item, json_t *object)
{
    if (!json_is_object(object))
        return fail(builder, "an object is needed");
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        if (!is_member(item, json_object_iter_key(at)))
            return fail(builder, "there is no field \"%.32s\"", json_object_iter_key(at));
    return true;
}

static bool read_field(struct builder *builder, const struct asterix_field *field,
                       const json_t *value, uint64_t *bits)
{
    char wanted[FIELD_WANTED_SIZE];

    *bits = 0;
    if (!value)
        return field->width < 8 || fail(builder, "%s is missing", field->name.text);
    return encode_field(field, value, bits, wanted) ||
           fail(builder, "%s must be %s", field->name.text, wanted);
}

/* `word` starts as the spare bits, which must leave every field as it was given. */
static bool put_fields(struct builder *builder, const struct asterix_item *item,
                       const json_t *object, uint64_t word)
{
    for (size_t i = 0; i < item->field_count; i++) {
        const struct asterix_field *field = &item->fields[i];
        uint64_t bits;

        if (!read_field(builder, field, json_object_get(object, field->name.text), &bits))
            return false;
        word |= bits << field->shift;
        if (field_shown_bits(field, field_bits(field, word)) != bits)
            return fail(builder, JSON_SPARE " sets a bit of %s", field->name.text);
    }
    return put_word(builder, word, item->size);
}

/* Reads from `fewest` to `most` octets; none if the member is absent. */
static bool read_spare(struct builder *builder, const json_t *object, size_t fewest, size_t most,
                       uint8_t *spare, size_t *size)
{
    const json_t *value = json_object_get(object, JSON_SPARE);

    *size = 0;
    if (value && (!json_is_string(value) ||
                  !text_to_hex(json_string_value(value), spare, most, size) || *size < fewest))
        return fail(builder, JSON_SPARE " must be a string of %s%zu hex digits",
                    fewest < most ? "up to " : "", 2 * most);
    return true;
}

static bool put_object(struct builder *builder, const struct asterix_item *item, json_t *object)
{
    uint8_t spare[sizeof(uint64_t)];
    size_t size;

    return check_members(builder, item, object) &&
           read_spare(builder, object, item->size, item->size, spare, &size) &&
           put_fields(builder, item, object, word_load(spare, size));
}

/* Links the octets from `start` on, whose FX bits are still clear unless "spare" has set one. */
static bool link_to_end(struct builder *builder, uint8_t *start)
{
    for (const uint8_t *octet = start; octet < end_of(builder); octet++)
        if (*octet & FX)
            return fail(builder, JSON_SPARE " sets FX");
    link_octets(start, end_of(builder));
    return true;
}

static bool put_unknown_extents(struct builder *builder, const json_t *extents)
{
    uint8_t *start = end_of(builder);

    start[-1] |= FX;
    if (!put_hex(builder, JSON_EXTENTS, extents))
        return false;

    size_t size = (size_t)(end_of(builder) - start);
    return (size > 0 && fx_chain_size(start, size) == size) ||
           fail(builder, JSON_EXTENTS " must have FX set in every octet but the last");
}

/* The octets of an extended item up to the last one that has a field in `object`. */
static size_t named_size(const struct asterix_item *item, const json_t *object)
{
    for (size_t size = item->part_count; size > 1; size--)
        for (size_t i = 0; i < item->parts[size - 1]->field_count; i++)
            if (json_object_get(object, item->parts[size - 1]->fields[i].name.text))
                return size;
    return 1;
}

static bool put_extended(struct builder *builder, const struct asterix_item *item, json_t *object)
{
    const json_t *extents = json_object_get(object, JSON_EXTENTS);
    size_t size = extents ? item->part_count : named_size(item, object), spare_size;
    uint8_t spare[UINT8_MAX] = {0}, *start = end_of(builder);

    if (!check_members(builder, item, object) ||
        !read_spare(builder, object, 1, item->part_count, spare, &spare_size))
        return false;
    for (size_t i = 0; i < size || i < spare_size; i++)
        if (!put_fields(builder, item->parts[i], object, spare[i]))
            return false;
    return link_to_end(builder, start) && (!extents || put_unknown_extents(builder, extents));
}

static bool put_entries(struct builder *builder, const struct asterix_item *item, json_t *array)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!put_object(builder, item, json_array_get(array, i)))
            return false;
    return true;
}

static bool put_count(struct builder *builder, const json_t *array)
{
    if (!json_is_array(array) || json_array_size(array) > ASTERIX_MAX_REPEATS)
        return fail(builder, "an array of up to %d objects is needed", ASTERIX_MAX_REPEATS);
    return put_word(builder, json_array_size(array), 1);
}

static bool put_chained(struct builder *builder, const struct asterix_item *item, json_t *array)
{
    uint8_t *start = end_of(builder);

    if (json_array_size(array) == 0)
        return fail(builder, "an array of one or more objects is needed");
    return put_entries(builder, item, array) && link_to_end(builder, start);
}

static bool put_explicit(struct builder *builder, const struct asterix_item *item, json_t *object)
{
    const char *name = item->fields->name.text;
    const json_t *data = json_object_get(object, name);
    size_t length = 1 + json_string_length(data) / 2;

    if (!check_members(builder, item, object))
        return false;
    if (length > UINT8_MAX)
        return fail(builder, "%s has more than %d octets", name, UINT8_MAX - 1);
    return put_word(builder, length, 1) && put_hex(builder, name, data);
}

/* Appends an FSPEC or primary subfield without flags: `size` octets, or as many as `key` asks. */
static uint8_t *append_flags(struct builder *builder, const json_t *object, const char *key,
                             size_t size)
{
    const json_t *asked = json_object_get(object, key);

    if (asked && !encode_is_whole(asked, 1, ENCODE_MAX_RECORD)) {
        fail(builder, "%s must be a whole number from 1 to %d", key, ENCODE_MAX_RECORD);
        return NULL;
    }
    if (json_number_value(asked) > (double)size)
        size = (size_t)json_number_value(asked);

    uint8_t *flags = append(builder, size);
    if (flags)
        link_octets(flags, flags + size);
    return flags;
}

static bool put_plain(struct builder *builder, const struct asterix_item *item, json_t *value);

static bool put_subfield(struct builder *builder, const struct asterix_item *part, json_t *value)
{
    uint64_t bits;

    if (subfield_is_bare(part))
        return read_field(builder, part->fields, value, &bits) &&
               put_word(builder, bits, part->size);
    builder->subfield = part;
    if (!put_plain(builder, part, value))
        return false;
    builder->subfield = NULL;
    return true;
}

static bool put_compound(struct builder *builder, const struct asterix_item *item, json_t *object)
{
    uint8_t spare = 0;
    size_t spare_size;

    if (!check_members(builder, item, object) ||
        !read_spare(builder, object, 1, 1, &spare, &spare_size))
        return false;
    if (spare & ~item->spare_flags)
        return fail(builder, JSON_SPARE " sets the flag of a subfield");

    uint8_t *primary = append_flags(builder, object, JSON_PRIMARY_SIZE, 1);
    if (!primary)
        return false;
    *primary |= spare;
    for (size_t i = 0; i < item->part_count; i++) {
        json_t *value = item->parts[i] ? json_object_get(object, item->parts[i]->name.text) : NULL;

        if (!value)
            continue;
        *primary |= flag_bit(i);
        if (!put_subfield(builder, item->parts[i], value))
            return false;
    }
    return true;
}

/* The FRN of the item named `key`, or 0. */
static size_t find_frn(const struct asterix_uap *uap, const char *key)
{
    for (size_t i = 0; i < uap->length; i++)
        if (uap->items[i] && strcmp(uap->items[i]->name.text, key) == 0)
            return i + 1;
    return 0;
}

static bool put_item(struct builder *builder, const struct asterix_item *item, json_t *value);

static bool put_sequence(struct builder *builder, const struct asterix_item *item, json_t *array)
{
    if (!put_count(builder, array))
        return false;
    for (size_t i = 0; i < json_array_size(array); i++) {
        json_t *entry = json_array_get(array, i);
        void *member = json_object_size(entry) == 1 ? json_object_iter(entry) : NULL;
        size_t frn = member ? find_frn(builder->uap, json_object_iter_key(member)) : 0;

        builder->item = item;
        if (frn <= find_frn(builder->uap, item->name.text))
            return fail(builder, "each entry must hold one item that comes after it in the UAP");
        if (!put_word(builder, frn, 1) ||
            !put_item(builder, builder->uap->items[frn - 1], json_object_iter_value(member)))
            return false;
    }
    return true;
}

static bool put_plain(struct builder *builder, const struct asterix_item *item, json_t *value)
{
    switch (item->shape) {
    case ITEM_EXTENDED:
        return put_extended(builder, item, value);
    case ITEM_REPETITIVE:
        return put_count(builder, value) && put_entries(builder, item, value);
    case ITEM_CHAINED:
        return put_chained(builder, item, value);
    case ITEM_COMPOUND:
        return put_compound(builder, item, value);
    case ITEM_EXPLICIT:
        return put_explicit(builder, item, value);
    case ITEM_RANDOM:
        return put_sequence(builder, item, value);
    default:
        return put_object(builder, item, value);
    }
}

static bool put_raw(struct builder *builder, const struct asterix_item *item, const json_t *value)
{
    const uint8_t *start = end_of(builder);
    enum asterix_cause cause = ASTERIX_OK;

    if (!put_hex(builder, "the raw form", value))
        return false;

    size_t given = (size_t)(end_of(builder) - start);
    size_t size = asterix_measure(builder->uap, item, start, given, &cause);
    if (cause == ASTERIX_ITEM_TRUNCATED)
        return fail(builder, "the raw form ends inside the item");
    if (cause != ASTERIX_OK)
        return fail(builder, "%s", asterix_cause_text(cause));
    return size == given || fail(builder, "the raw form has %zu octets, not %zu", given, size);
}

static bool put_item(struct builder *builder, const struct asterix_item *item, json_t *value)
{
    builder->item = item;
    return json_is_string(value) ? put_raw(builder, item, value) : put_plain(builder, item, value);
}

/* Encodes the type on trial, since the FSPEC that comes before it depends on the UAP. */
static bool choose_uap(struct builder *builder, const json_t *items)
{
    const struct asterix_category *category = builder->category;
    json_t *type =
        category->type_chooses_uap ? json_object_get(items, category->type_item->name.text) : NULL;

    if (!type)
        return true;
    if (!put_item(builder, category->type_item, type))
        return false;
    builder->uap = asterix_choose_uap(category, builder->record->octets[0]);
    builder->record->size = 0;
    builder->item = NULL;
    return true;
}

/* Sorts the items by FRN less 1, and finds the size of the FSPEC that flags them. */
static bool place_items(struct builder *builder, json_t *items, json_t *values[ASTERIX_MAX_FRN],
                        size_t *fspec_size)
{
    const char *key;
    json_t *value;

    json_object_foreach(items, key, value) {
        size_t frn = find_frn(builder->uap, key);

        if (frn == 0 || frn > ASTERIX_MAX_FRN)
            return fail(builder, "there is no item \"%.32s\" in the UAP%s", key,
                        builder->category->type_chooses_uap ? " for this message type" : "");
        values[frn - 1] = value;
        if (frn > *fspec_size * FLAGS_PER_OCTET)
            *fspec_size = (frn - 1) / FLAGS_PER_OCTET + 1;
    }
    return true;
}

bool encode_record(const struct asterix_category *category, json_t *line,
                   struct encoded_record *record)
{
    struct builder builder = {record, category, category->uap, NULL, NULL};
    json_t *items = json_object_get(line, "items"), *values[ASTERIX_MAX_FRN] = {0};
    size_t fspec_size = 1;

    record->size = 0;
    if (!json_is_object(items))
        return fail(&builder, "items must be an object");
    if (!choose_uap(&builder, items) || !place_items(&builder, items, values, &fspec_size))
        return false;

    uint8_t *fspec = append_flags(&builder, line, JSON_FSPEC_SIZE, fspec_size);
    if (!fspec)
        return false;
    for (size_t i = 0; i < ASTERIX_MAX_FRN; i++) {
        if (!values[i])
            continue;
        fspec[i / FLAGS_PER_OCTET] |= flag_bit(i);
        if (!put_item(&builder, builder.uap->items[i], values[i]))
            return false;
    }
    return true;
}
