/*
 * Text becomes characters, characters become the octets of a line, and a line goes to the splitter
 * as a datagram. A line that ends inside a block is held: the next line either continues it, as in
 * a wrapped dump, or starts a datagram of its own and so shows the first to be truncated.
 */
#include "daemon/recording/hex.h"

#include "codec/text.h"
#include "daemon/base/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_OCTETS = 65536, /* a longer line is no datagram, and is read as a stream */
    DETECT_CHARACTERS = 512,
    DECODED_AT_ONCE = 4096,
    END_OF_FILE_MARK = 0x1a, /* Ctrl-Z, from DOS */
};

struct hex_reader {
    struct splitter *splitter;
    struct text_decoder decoder;
    uint64_t line, column;
    bool skipping; /* the rest of the line is a comment, or follows an error */
    unsigned digits, value;
    bool prefixed; /* the present group began with 0x */
    char error[CAUSE_SIZE];

    bool streaming; /* lines have turned out not to be datagrams */
    bool no_memory;
    size_t line_start; /* in `octets`: what is before it was held from earlier lines */
    size_t size, previous_width;
    uint64_t held_line;
    uint8_t octets[2 * LINE_OCTETS];
};

/*
 * Left to itself, a decoder takes one zero octet for a sign of UTF-16. Most blocks have one in
 * their length, so more is asked for here: a byte-order mark, or the zeros of several characters.
 */
static struct text_decoder decoder_for(const uint8_t *head, size_t size)
{
    bool has_wide_mark =
        size >= 2 && (!memcmp(head, "\xff\xfe", 2) || !memcmp(head, "\xfe\xff", 2));
    bool is_wide = has_wide_mark || (size >= 4 && !memcmp(head, "\0\0\xfe\xff", 4));

    if (size >= 8 && !head[1] && !head[2] && !head[5] && !head[6] && !head[0] != !head[3])
        is_wide = true;
    for (size_t zero = 0; zero < 2 && size >= 8; zero++)
        is_wide |= !head[zero] && !head[zero + 2] && !head[zero + 4] && !head[zero + 6];
    return (struct text_decoder){.unit_size = is_wide ? 0 : 1};
}

static bool is_blank(uint32_t code)
{
    return code == ' ' || (code >= '\t' && code <= '\r') || code == END_OF_FILE_MARK ||
           code == 0xa0 || (code >= 0x2000 && code <= 0x200f) || code == 0x202f || code == 0x3000;
}

enum text_verdict hex_detect(const uint8_t *head, size_t size)
{
    struct text_decoder decoder = decoder_for(head, size);
    size_t plain = 0;
    bool line_ended = false;

    for (size_t at = 0; at < size && plain < DETECT_CHARACTERS; at++) {
        char text[TEXT_DECODED_ROOM(1)];
        size_t length = text_decode(&decoder, head + at, 1, text);

        for (size_t i = 0; i < length; i++) {
            unsigned char code = (unsigned char)text[i];

            if (code < ' ' && !is_blank(code))
                return TEXT_NO;
            plain += code > ' ' && code < 0x7f;
            line_ended |= plain && code == '\n';
        }
    }
    return line_ended || plain >= DETECT_CHARACTERS ? TEXT_YES : TEXT_MAYBE;
}

struct hex_reader *hex_open(struct splitter *splitter, const uint8_t *head, size_t size)
{
    struct hex_reader *reader = calloc(1, sizeof *reader);

    if (!reader)
        return NULL;
    reader->splitter = splitter;
    reader->decoder = decoder_for(head, size);
    reader->line = 1;
    return reader;
}

void hex_close(struct hex_reader *reader)
{
    free(reader);
}

static void set_place(struct hex_reader *reader, uint64_t line)
{
    reader->splitter->place = (struct recording_place){"line", line, 0};
}

/* Where the last whole block ends. */
static size_t end_of_blocks(const uint8_t *octets, size_t size)
{
    size_t at = 0;

    while (at + ASTERIX_HEADER_SIZE <= size && block_length(octets + at) >= ASTERIX_HEADER_SIZE &&
           block_length(octets + at) <= size - at)
        at += block_length(octets + at);
    return at;
}

/* Splits the lines held as one datagram, and keeps the present line. */
static void release_held(struct hex_reader *reader)
{
    if (!reader->line_start)
        return;
    set_place(reader, reader->held_line);
    splitter_datagram(reader->splitter, reader->octets, reader->line_start);
    reader->size -= reader->line_start;
    memmove(reader->octets, reader->octets + reader->line_start, reader->size);
    reader->line_start = 0;
}

static void stream_all(struct hex_reader *reader, enum supply supply)
{
    struct splitter *splitter = reader->splitter;

    if (!reader->streaming)
        set_place(reader, reader->line_start ? reader->held_line : reader->line);
    reader->streaming = true;
    reader->no_memory |= !splitter_feed(splitter, reader->octets, reader->size, supply);
    reader->size = reader->line_start = 0;
}

static bool starts_datagram(const struct hex_reader *reader, const uint8_t *line, size_t size)
{
    return size >= ASTERIX_HEADER_SIZE && (header_is_likely(reader->splitter->seen, line) ||
                                           size - end_of_blocks(line, size) < ASTERIX_HEADER_SIZE);
}

/* Whether the present line completes a good block that the lines held had begun. */
static bool completes_block(const struct hex_reader *reader)
{
    size_t start = end_of_blocks(reader->octets, reader->line_start);
    const uint8_t *block = reader->octets + start;
    const struct window window = {block, reader->size - start, 0, false, reader->splitter->seen};

    if (end_of_blocks(block, window.size) == 0)
        return false;
    if (category_has_table(block[0]))
        return block_parses(block, NULL);
    return block_length(block) == window.size ||
           evidence_at(&window, block_length(block), block[0], EVIDENCE_SOME).points >=
               EVIDENCE_SOME;
}

static void take_line(struct hex_reader *reader)
{
    size_t width = reader->size - reader->line_start;

    if (reader->streaming) {
        if (!reader->splitter->held_size)
            set_place(reader, reader->line);
        stream_all(reader, SUPPLY_SLOW);
        return;
    }
    if (reader->line_start) {
        if (starts_datagram(reader, reader->octets + reader->line_start, width) ||
            width > reader->previous_width) {
            release_held(reader);
        } else if (completes_block(reader)) {
            stream_all(reader, SUPPLY_SLOW);
            return;
        }
    }
    if (!reader->line_start)
        reader->held_line = reader->line;
    reader->line_start = reader->size;
    reader->previous_width = width;
    if (end_of_blocks(reader->octets, reader->size) == reader->size || reader->size >= LINE_OCTETS)
        release_held(reader);
}

/* Hands on all that the lines before the present one hold. */
static void finish_lines(struct hex_reader *reader)
{
    reader->size = reader->line_start;
    if (reader->streaming)
        stream_all(reader, SUPPLY_ENDED);
    release_held(reader);
    reader->streaming = false;
}

static void add_octet(struct hex_reader *reader)
{
    reader->octets[reader->size++] = (uint8_t)reader->value;
    reader->value = 0;
    if (reader->size - reader->line_start == LINE_OCTETS) {
        release_held(reader);
        stream_all(reader, SUPPLY_READY);
    }
}

static void end_group(struct hex_reader *reader)
{
    if (reader->prefixed && reader->digits == 1) {
        add_octet(reader);
    } else if (reader->digits % 2) {
        snprintf(reader->error, sizeof reader->error,
                 "an odd number of hex digits before column %llu",
                 (unsigned long long)reader->column);
        reader->skipping = true;
    }
    reader->digits = reader->value = 0;
    reader->prefixed = false;
}

static void end_line(struct hex_reader *reader)
{
    end_group(reader);
    if (reader->error[0]) {
        finish_lines(reader);
        set_place(reader, reader->line);
        splitter_report(reader->splitter, "%s", reader->error);
    } else if (reader->size > reader->line_start || reader->streaming) {
        take_line(reader);
    }
    reader->error[0] = '\0';
    reader->skipping = false;
    reader->line++;
    reader->column = 0;
}

static void refuse_character(struct hex_reader *reader, uint32_t code)
{
    char shown[16];

    if (code > ' ' && code < 0x7f)
        snprintf(shown, sizeof shown, "'%c'", (char)code);
    else
        snprintf(shown, sizeof shown, "U+%04X", code);
    snprintf(reader->error, sizeof reader->error, "%s in column %llu is not a hex digit", shown,
             (unsigned long long)reader->column);
    reader->digits = 0;
    reader->skipping = true;
}

static void take_character(struct hex_reader *reader, uint32_t code)
{
    int digit = code < 0x80 ? text_hex_digit((int)code) : -1;

    reader->column++;
    if (code == '\n') {
        end_line(reader);
    } else if (reader->skipping) {
        return;
    } else if (digit >= 0) {
        reader->value = reader->value << 4 | (unsigned)digit;
        if (++reader->digits % 2 == 0)
            add_octet(reader);
    } else if ((code | 0x20) == 'x' && reader->digits == 1 && !reader->value) {
        reader->digits = 0;
        reader->prefixed = true;
    } else if (is_blank(code) || (code && code < 0x7f && strchr(":,;-\"'#", (int)code))) {
        end_group(reader);
        reader->skipping |= code == '#';
    } else {
        refuse_character(reader, code);
    }
}

/* The decoder has made sure that these are whole characters of valid UTF-8. */
static void take_text(struct hex_reader *reader, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t code = (unsigned char)text[at++];
        unsigned more = (code >= 0xc0) + (code >= 0xe0) + (code >= 0xf0);

        for (code &= 0x7fU >> more; more > 0; more--)
            code = code << 6 | (text[at++] & 0x3f);
        take_character(reader, code);
    }
}

bool hex_feed(struct hex_reader *reader, const uint8_t *octets, size_t size, enum supply supply)
{
    char text[TEXT_DECODED_ROOM(DECODED_AT_ONCE)];

    for (size_t at = 0; at < size; at += DECODED_AT_ONCE) {
        size_t count = size - at < DECODED_AT_ONCE ? size - at : DECODED_AT_ONCE;

        take_text(reader, text, text_decode(&reader->decoder, octets + at, count, text));
    }
    if (supply == SUPPLY_ENDED) {
        take_text(reader, text, text_decode_end(&reader->decoder, text));
        finish_lines(reader);
    }
    return !reader->no_memory;
}
