#include "tests/codec/properties.h"

#include "codec/check.h"
#include "codec/decode.h"
#include "codec/encode.h"
#include "codec/parse.h"
#include "codec/table.h"
#include "daemon/modesctl/files/encode/record.h"

#include <stdlib.h>
#include <string.h>

char *record_as_json(const struct asterix_record *record, enum asterix_json_form form)
{
    char *text = malloc(ASTERIX_JSON_MAX_SIZE(record->size) + sizeof "{}");

    if (!text)
        abort();
    text[0] = '{';
    memcpy(asterix_json_record(text + 1, record, form), "}", sizeof "}");
    return text;
}

static const char *broken_in_json(const struct asterix_record *record, enum asterix_json_form form)
{
    static struct encoded_record encoded;
    char *text = record_as_json(record, form);
    json_t *line = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    const char *broken = NULL;

    if (strlen(text) > ASTERIX_JSON_MAX_SIZE(record->size))
        broken = "the JSON exceeds its bound";
    else if (!line)
        broken = "the JSON is invalid";
    else if (!encode_record(record->category, line, &encoded))
        broken = encoded.error;
    else if (encoded.size != record->size ||
             memcmp(encoded.octets, record->octets, record->size) != 0)
        broken = "the JSON encodes to other octets";
    json_decref(line);
    free(text);
    return broken;
}

static size_t through_message(const struct asterix_record *record, uint8_t *block)
{
    void *message = malloc(record->category->message_size);

    if (!message)
        abort();
    asterix_decode(record->category, record, message);
    asterix_check(record->category, message, NULL);

    size_t size = asterix_encode(record->category, message, block, ASTERIX_MAX_TYPED_BLOCK);
    free(message);
    return size;
}

static const char *broken_in_message(const struct asterix_record *record)
{
    uint8_t first[ASTERIX_MAX_TYPED_BLOCK], second[ASTERIX_MAX_TYPED_BLOCK];
    size_t size = through_message(record, first);
    struct asterix_block block;
    struct asterix_reader reader;
    struct asterix_record again;

    if (asterix_frame(first, size, &block) != ASTERIX_FRAME_COMPLETE || block.size != size ||
        !asterix_open_as(&reader, record->category, &block, NULL) || reader.record_count != 1 ||
        !asterix_next(&reader, &again))
        return "the typed message encodes to a block that does not parse";
    if (through_message(&again, second) != size || memcmp(first, second, size) != 0)
        return "the typed message changes on a second pass";
    return NULL;
}

const char *broken_property(const struct asterix_record *record)
{
    const char *broken = broken_in_json(record, ASTERIX_JSON_PLAIN);

    if (!broken)
        broken = broken_in_json(record, ASTERIX_JSON_RAW);
    return broken ? broken : broken_in_message(record);
}
