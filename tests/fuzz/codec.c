/* Takes the input as a block, and as a line for `modesctl encode`. */
#include "codec/categories/list.h"
#include "daemon/modesctl/files/encode/record.h"
#include "tests/codec/properties.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(const char *broken)
{
    if (broken) {
        fprintf(stderr, "broken: %s\n", broken);
        abort();
    }
}

static bool try_block(const struct asterix_block *block)
{
    char text[ASTERIX_ERROR_TEXT_SIZE];
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;

    if (!asterix_open(&reader, block, &error)) {
        asterix_error_text(&error, text);
        require(error.offset > block->size ? "an error lies outside the block" : NULL);
        return false;
    }
    while (asterix_next(&reader, &record))
        require(broken_property(&record));
    return true;
}

static void try_line(const uint8_t *data, size_t size)
{
    static struct encoded_record record;
    static uint8_t octets[ASTERIX_MAX_BLOCK];
    json_t *line = json_loadb((const char *)data, size, 0, NULL);
    uint8_t number = (uint8_t)json_integer_value(json_object_get(line, "cat"));
    const struct asterix_category *category = asterix_category(number);

    if (category && encode_record(category, line, &record)) {
        struct asterix_block block = {number, octets, ASTERIX_HEADER_SIZE + record.size};

        memcpy(octets + ASTERIX_HEADER_SIZE, record.octets, record.size);
        require(try_block(&block) ? NULL : "an encoded line does not parse");
    }
    json_decref(line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct asterix_block block;

    /* A mutation seldom keeps LEN right, so the input is also one block whatever LEN says. */
    if (asterix_frame(data, size, &block) == ASTERIX_FRAME_COMPLETE && block.size < size)
        try_block(&block);
    block.size = size;
    if (size <= ASTERIX_MAX_BLOCK)
        try_block(&block);
    try_line(data, size);
    return 0;
}
