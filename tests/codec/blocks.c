#include "tests/codec/blocks.h"

#include "codec/encode.h"
#include "codec/field.h"
#include "codec/parse.h"
#include "codec/text.h"

#include <check.h>

static const char *without_spaces(const char *text)
{
    static char digits[HEX_TEXT_SIZE(ASTERIX_MAX_TYPED_BLOCK)];
    size_t length = 0;

    for (; *text && length + 1 < sizeof digits; text++)
        if (*text != ' ')
            digits[length++] = *text;
    digits[length] = '\0';
    return digits;
}

struct asterix_block block_of(uint8_t category, const char *records)
{
    static uint8_t octets[ASTERIX_HEADER_SIZE + ASTERIX_MAX_TYPED_BLOCK];
    size_t size = 0;

    ck_assert(text_to_hex(without_spaces(records), octets + ASTERIX_HEADER_SIZE,
                          ASTERIX_MAX_TYPED_BLOCK, &size));
    size += ASTERIX_HEADER_SIZE;
    octets[0] = category;
    word_store(octets + 1, size, 2);
    return (struct asterix_block){category, octets, size};
}

struct asterix_record only_record(const struct asterix_category *category,
                                  struct asterix_block block)
{
    char text[ASTERIX_ERROR_TEXT_SIZE];
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;

    if (!asterix_open_as(&reader, category, &block, &error))
        ck_abort_msg("%s", asterix_error_text(&error, text));
    ck_assert(asterix_next(&reader, &record) && reader.record_count == 1);
    return record;
}

void assert_encodes_to(const struct asterix_category *category, const void *message,
                       const char *record)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];
    char text[HEX_TEXT_SIZE(sizeof block)];
    size_t size = asterix_encode(category, message, block, sizeof block);

    ck_assert_uint_gt(size, ASTERIX_HEADER_SIZE);
    ck_assert_uint_eq(word_load(block, ASTERIX_HEADER_SIZE), category->number << 16 | size);
    text_from_hex(block + ASTERIX_HEADER_SIZE, size - ASTERIX_HEADER_SIZE, text);

    const char *expected = without_spaces(record);
    ck_assert_str_eq(text, expected);
}
