/* Seeded records of every item of every UAP, made from the tables, and the tables' own rules. */
#include "codec/base.h"
#include "codec/categories/list.h"
#include "codec/decode.h"
#include "codec/encode.h"
#include "codec/field.h"
#include "codec/text.h"
#include "daemon/base/random.h"
#include "tests/codec/blocks.h"
#include "tests/codec/properties.h"
#include "tests/support/suite.h"

#include <stdlib.h>

enum {
    ROUNDS_PER_ITEM = 20
};

static const struct profile {
    uint8_t category, type; /* the type matters where it chooses the UAP */
} profiles[] = {{7, 4}, {7, 5}, {14, 0}, {17, 0}, {18, 0}, {34, 0}, {48, 0}};

struct maker {
    struct random random;
    bool tidy; /* as the typed encoder writes: no spare bits, padding, SP or RE */
    uint8_t *out;
    uint8_t octets[ASTERIX_MAX_BLOCK];
};

static uint64_t tidy_bits(struct maker *maker, const struct asterix_field *field)
{
    uint64_t bits = random_next(&maker->random) & low_bits(field->width);

    if (field->kind == FIELD_TIME_OF_DAY)
        return bits % (86400 * 128);
    return field_shown_bits(field, bits);
}

static void make_word(struct maker *maker, const struct asterix_item *item, bool nonzero)
{
    uint64_t word = maker->tidy ? 0 : random_next(&maker->random);

    while (maker->tidy && !word) {
        for (size_t i = 0; i < item->field_count; i++)
            word |= tidy_bits(maker, &item->fields[i]) << item->fields[i].shift;
        if (!nonzero)
            break;
    }
    maker->out = word_store(maker->out, word, item->size);
}

static size_t list_length(struct maker *maker)
{
    return random_below(&maker->random, random_chance(&maker->random, 0.1) ? 256 : 4);
}

static size_t padding(struct maker *maker)
{
    return maker->tidy ? 0 : random_below(&maker->random, 3);
}

static void make_chain(struct maker *maker, const struct asterix_item *item, size_t size)
{
    uint8_t *start = maker->out;

    for (size_t i = 0; i < size; i++) {
        make_word(maker, item->parts ? item->parts[i < item->part_count ? i : 0] : item, true);
        start[i] &= ~FX;
    }
    link_octets(start, maker->out);
}

static uint8_t *make_flags(struct maker *maker, size_t size)
{
    uint8_t *flags = memset(maker->out, 0, size);

    maker->out = link_octets(flags, flags + size);
    return flags;
}

static void make_item(struct maker *maker, const struct asterix_item *item)
{
    size_t length = list_length(maker);
    uint8_t *primary;

    switch (item->shape) {
    case ITEM_EXTENDED:
        make_chain(maker, item,
                   1 + random_below(&maker->random, item->part_count) + padding(maker));
        break;
    case ITEM_CHAINED:
        make_chain(maker, item, length ? length : 1);
        break;
    case ITEM_REPETITIVE:
        for (*maker->out++ = (uint8_t)length; length > 0; length--)
            make_word(maker, item, false);
        break;
    case ITEM_EXPLICIT:
        for (*maker->out++ = (uint8_t)(length ? length : 1); length > 1; length--)
            *maker->out++ = (uint8_t)random_next(&maker->random);
        break;
    case ITEM_COMPOUND:
        primary = make_flags(maker, 1 + padding(maker));
        *primary |= maker->tidy ? 0 : random_next(&maker->random) & item->spare_flags;
        for (size_t i = 0; i < item->part_count; i++) {
            if (item->parts[i] && random_chance(&maker->random, 0.6)) {
                *primary |= flag_bit(i);
                make_item(maker, item->parts[i]);
            }
        }
        break;
    default:
        make_word(maker, item, item->omitted_if_zero);
    }
}

static const struct asterix_uap *uap_of(const struct profile *profile)
{
    return asterix_choose_uap(asterix_category(profile->category), profile->type);
}

/* A record with the item at `wanted`, those that are always sent, and some others. */
static struct asterix_record make_record(struct maker *maker, const struct profile *profile,
                                         size_t wanted)
{
    const struct asterix_category *category = asterix_category(profile->category);
    const struct asterix_uap *uap = uap_of(profile);
    bool chosen[ASTERIX_MAX_FRN] = {0};
    size_t last = 0;

    for (size_t i = 0; i < uap->length; i++) {
        const struct asterix_item *item = uap->items[i];

        chosen[i] = item && (item->stored || !maker->tidy) &&
                    (i == wanted || item->always_sent || random_chance(&maker->random, 0.2));
        last = chosen[i] ? i : last;
    }
    maker->out = maker->octets + ASTERIX_HEADER_SIZE;

    uint8_t *fspec = make_flags(maker, last / FLAGS_PER_OCTET + 1 + padding(maker));
    for (size_t i = 0; i <= last; i++) {
        if (!chosen[i])
            continue;
        fspec[i / FLAGS_PER_OCTET] |= flag_bit(i);
        if (category->type_chooses_uap && uap->items[i] == category->type_item)
            *maker->out++ = profile->type;
        else
            make_item(maker, uap->items[i]);
    }
    return only_record(category, (struct asterix_block){profile->category, maker->octets,
                                                        (size_t)(maker->out - maker->octets)});
}

static const char *hex_of(const struct asterix_record *record)
{
    static char text[HEX_TEXT_SIZE(ASTERIX_MAX_BLOCK)];

    return text_from_hex(record->octets, record->size, text);
}

START_TEST(any_record_survives_json)
{
    static struct maker maker = {.random = {1}};

    for (size_t i = 0; i < ROUNDS_PER_ITEM * uap_of(&profiles[_i])->length; i++) {
        struct asterix_record record = make_record(&maker, &profiles[_i], i / ROUNDS_PER_ITEM);
        const char *broken = broken_property(&record);

        ck_assert_msg(!broken, "%s: %.400s", broken, hex_of(&record));
    }
}
END_TEST

START_TEST(every_field_survives_its_structure)
{
    static struct maker maker = {.random = {2}, .tidy = true};
    const struct asterix_category *category = asterix_category(profiles[_i].category);
    void *message = malloc(category->message_size);

    for (size_t i = 0; i < ROUNDS_PER_ITEM * uap_of(&profiles[_i])->length; i++) {
        struct asterix_record record = make_record(&maker, &profiles[_i], i / ROUNDS_PER_ITEM);

        asterix_decode(category, &record, message);
        assert_encodes_to(category, message, hex_of(&record));
    }
    free(message);
}
END_TEST

static void assert_well_formed(const struct asterix_item *item, bool has_fx)
{
    uint64_t taken = has_fx ? FX : 0;

    ck_assert_uint_le(item->name.key_size, JSON_KEY_ROOM);
    for (size_t i = 0; i < item->field_count && item->shape != ITEM_EXPLICIT; i++) {
        const struct asterix_field *field = &item->fields[i];
        uint64_t mask = low_bits(field->width) << field->shift;

        ck_assert_msg(!(taken & mask), "%s overlaps", field->name.text);
        ck_assert_uint_le(field->shift + field->width, 8 * item->size);
        ck_assert_uint_le(field->name.key_size, JSON_KEY_ROOM);
        taken |= mask;
    }
    for (size_t i = 0; i < item->part_count; i++) {
        const struct asterix_item *part = item->parts[i];

        if (part)
            assert_well_formed(part, item->shape == ITEM_EXTENDED);
        if (part && subfield_is_bare(part))
            ck_assert_uint_eq(part->fields->width, 8 * part->size);
    }
}

START_TEST(fields_fit_their_items_and_do_not_overlap)
{
    const struct asterix_uap *uap = uap_of(&profiles[_i]);

    for (size_t i = 0; i < uap->length; i++)
        if (uap->items[i])
            assert_well_formed(uap->items[i], uap->items[i]->shape == ITEM_CHAINED);
}
END_TEST

/* With every flag set and every list full. The encoder's buffer has no other guard. */
START_TEST(the_largest_message_fits_a_typed_block)
{
    const struct asterix_category *category = asterix_category(profiles[_i].category);
    const struct asterix_uap *uap = uap_of(&profiles[_i]);
    char *message = malloc(category->message_size);
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    memset(message, true, category->message_size);
    for (size_t i = 0; i < uap->length; i++) {
        const struct asterix_item *item = uap->items[i];

        for (size_t part = 0; item && part <= item->part_count; part++) {
            const struct asterix_item *list = part ? item->parts[part - 1] : item;

            if (list && list->stride)
                message[item_base(category, item) + list->count] = (char)ASTERIX_MAX_REPEATS;
        }
    }
    if (category->type_item)
        *(uint32_t *)(message + category->type_item->fields->member) = profiles[_i].type;

    size_t size = asterix_encode(category, message, block, sizeof block);
    only_record(category, (struct asterix_block){category->number, block, size});
    ck_assert_uint_eq(asterix_encode(category, message, block, size - 1), 0);
    free(message);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("round trips");
    TCase *tests = suite_case(suite, "round trips");

    tcase_add_loop_test(tests, any_record_survives_json, 0, COUNT_OF(profiles));
    tcase_add_loop_test(tests, every_field_survives_its_structure, 0, COUNT_OF(profiles));
    tcase_add_loop_test(tests, fields_fit_their_items_and_do_not_overlap, 0, COUNT_OF(profiles));
    tcase_add_loop_test(tests, the_largest_message_fits_a_typed_block, 0, COUNT_OF(profiles));
    return suite;
}
