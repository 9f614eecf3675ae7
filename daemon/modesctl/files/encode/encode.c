#include "daemon/modesctl/files/encode/encode.h"

#include "codec/categories/list.h"
#include "codec/field.h"
#include "codec/text.h"
#include "daemon/base/text_file.h"
#include "daemon/modesctl/files/encode/field.h"
#include "daemon/modesctl/files/encode/record.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_OBJECT_SIZE = 1 << 20, /* the largest record takes less */
    MAX_MESSAGES = 100,        /* so that a file of another kind does not flood the terminal */
};

struct encoder {
    const struct invocation *invocation;
    const char *name; /* of the input */
    FILE *input;
    bool is_live; /* the input may pause, so each block is flushed */
    size_t lines_read, line_number, refused;
    int write_error;

    char text[MAX_OBJECT_SIZE];
    size_t text_size; /* may exceed what `text` holds */
    struct encoded_record record;

    uint8_t block[ASTERIX_MAX_BLOCK]; /* the one that is being gathered */
    size_t block_size;
    double block_number;
};

static void refuse(struct encoder *encoder, const char *reason)
{
    char shown[sizeof encoder->record.error];

    if (encoder->refused++ >= MAX_MESSAGES)
        return;
    snprintf(shown, sizeof shown, "%s", reason);
    for (char *character = shown; *character; character++)
        if (!isprint((unsigned char)*character))
            *character = '?';
    command_fail(encoder->invocation, "%s:%zu: %s", encoder->name, encoder->line_number, shown);
}

static void end_block(struct encoder *encoder)
{
    size_t size = encoder->block_size;

    if (size == 0)
        return;
    encoder->block_size = 0;
    word_store(encoder->block + 1, size, 2);
    if (fwrite(encoder->block, 1, size, stdout) != size || (encoder->is_live && fflush(stdout)))
        encoder->write_error = errno;
}

/* `number` is NULL for a record that is a block by itself. */
static void add_record(struct encoder *encoder, uint8_t category, const json_t *number)
{
    const struct encoded_record *record = &encoder->record;

    if (!number || json_number_value(number) != encoder->block_number ||
        category != encoder->block[0] || encoder->block_size + record->size > ASTERIX_MAX_BLOCK)
        end_block(encoder);
    if (encoder->block_size == 0) {
        encoder->block[0] = category;
        encoder->block_size = ASTERIX_HEADER_SIZE;
        encoder->block_number = json_number_value(number);
    }
    memcpy(encoder->block + encoder->block_size, record->octets, record->size);
    encoder->block_size += record->size;
    if (!number)
        end_block(encoder);
}

static const char *take_block(struct encoder *encoder, uint8_t category, const json_t *hex)
{
    struct asterix_block block;
    size_t size;

    end_block(encoder);
    if (!json_is_string(hex) ||
        !text_to_hex(json_string_value(hex), encoder->block, ASTERIX_MAX_BLOCK, &size))
        return "hex must be a string of hex digits, two for each octet of a block";
    if (asterix_frame(encoder->block, size, &block) != ASTERIX_FRAME_COMPLETE || block.size != size)
        return "hex must be one whole block, and its length octets say otherwise";
    if (block.category != category)
        return "hex is a block of another category than cat";
    encoder->block_size = size;
    end_block(encoder);
    return NULL;
}

/* Returns why it refuses the line, or NULL. */
static const char *take_object(struct encoder *encoder, json_t *line)
{
    const json_t *cat = json_object_get(line, "cat"), *number = json_object_get(line, "block");
    const json_t *hex = json_object_get(line, "hex");

    if (!json_is_object(line))
        return "each line must be one JSON object";
    if (!encode_is_whole(cat, 0, UINT8_MAX))
        return "cat must be a whole number from 0 to 255";
    if (number && !encode_is_whole(number, 0, INFINITY))
        return "block must be a whole number from 0 up";

    uint8_t category = (uint8_t)json_number_value(cat);
    if (!json_object_get(line, "items"))
        return hex ? take_block(encoder, category, hex) : "there are neither items nor hex";
    if (!asterix_category(category))
        return "there is no table for this category: give the whole block as hex, without items";
    if (!encode_record(asterix_category(category), line, &encoder->record))
        return encoder->record.error;
    add_record(encoder, category, number);
    return NULL;
}

static void take_text(struct encoder *encoder)
{
    /* Without its line end, so that a line that stops short is not blamed on the next. */
    size_t size = encoder->text_size - (encoder->text[encoder->text_size - 1] == '\n');
    json_error_t error;
    json_t *line =
        json_loadb(encoder->text, size,
                   JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, &error);

    if (line) {
        const char *reason = take_object(encoder, line);

        if (reason)
            refuse(encoder, reason);
        json_decref(line);
    } else {
        char reason[sizeof encoder->record.error];

        encoder->line_number += error.line > 1 ? (size_t)error.line - 1 : 0;
        snprintf(reason, sizeof reason, "not JSON at column %d: %s", error.column, error.text);
        refuse(encoder, reason);
    }
}

/* What read_line() has seen, without the white space at its end. */
struct line_shape {
    int first;
    size_t length;
};

/* Appends a line to the text, as far as there is room. False at the end of the input. */
static bool read_line(struct encoder *encoder, struct line_shape *shape)
{
    size_t length = 0;
    int character;

    *shape = (struct line_shape){0};
    while ((character = getc_unlocked(encoder->input)) != EOF) {
        if (encoder->text_size++ < MAX_OBJECT_SIZE)
            encoder->text[encoder->text_size - 1] = (char)character;
        if (length++ == 0)
            shape->first = character;
        if (!isspace(character))
            shape->length = length;
        if (character == '\n')
            break;
    }
    encoder->lines_read += length > 0;
    return length > 0;
}

static bool object_starts(FILE *input)
{
    return ungetc(getc(input), input) == '{';
}

/* Reads a line that is not blank, or from a "{" alone to a "}" at the margin, as jq prints. */
static bool read_text(struct encoder *encoder)
{
    struct line_shape shape;

    do {
        encoder->text_size = 0;
        if (!read_line(encoder, &shape))
            return false;
    } while (shape.length == 0);

    encoder->line_number = encoder->lines_read;
    if (shape.first == '{' && shape.length == 1)
        while (!object_starts(encoder->input) && read_line(encoder, &shape) && shape.first != '}')
            continue;
    return true;
}

static int encode(struct encoder *encoder)
{
    const struct invocation *invocation = encoder->invocation;

    while (!encoder->write_error && read_text(encoder)) {
        if (encoder->text_size > MAX_OBJECT_SIZE)
            refuse(encoder, "the line is longer than 1 MiB");
        else
            take_text(encoder);
    }

    int read_error = ferror(encoder->input) ? errno : 0;
    end_block(encoder);
    if (encoder->write_error)
        return command_fail(invocation, "cannot write the output: %s",
                            strerror(encoder->write_error));
    if (read_error)
        return command_fail(invocation, "%s: %s", encoder->name, strerror(read_error));
    if (encoder->refused > MAX_MESSAGES)
        return command_fail(invocation, "%s: %zu more lines were refused", encoder->name,
                            encoder->refused - MAX_MESSAGES);
    return encoder->refused ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int encode_descriptor(const struct invocation *invocation, const char *name, int descriptor)
{
    struct encoder *encoder = calloc(1, sizeof *encoder);
    FILE *input = text_stream_open(descriptor);
    struct stat file;
    int status;

    if (encoder && input) {
        encoder->invocation = invocation;
        encoder->name = name;
        encoder->input = input;
        encoder->is_live = fstat(descriptor, &file) != 0 || !S_ISREG(file.st_mode);
        status = encode(encoder);
    } else {
        status = command_fail(invocation, "out of memory");
    }
    if (input)
        fclose(input);
    free(encoder);
    return status;
}

static int run(const struct invocation *invocation)
{
    static const struct option no_options[] = {{0}};
    int option = command_next_option(invocation, no_options);

    if (option != -1)
        return command_bad_option(invocation, option);
    if (invocation->argc - optind > 1)
        return command_misuse(invocation, "'%s' is one file too many",
                              invocation->argv[optind + 1]);

    const char *path = optind < invocation->argc ? invocation->argv[optind] : "-";
    if (strcmp(path, "-") == 0)
        return encode_descriptor(invocation, "standard input", STDIN_FILENO);

    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return command_fail(invocation, "%s: %s", path, strerror(errno));

    int status = encode_descriptor(invocation, path, descriptor);
    close(descriptor);
    return status;
}

const struct command encode_command = {
    .name = "encode",
    .summary = "turn the lines of decode back into ASTERIX blocks",
    .help = "Usage: modesctl encode [FILE|-]\n"
            "\n"
            "Reads JSON lines as `modesctl decode` prints them, with or without --raw, and\n"
            "writes ASTERIX blocks to standard output. Consecutive lines with the same \"cat\"\n"
            "and \"block\" make one block; a line without \"block\" is a block by itself. A bad\n"
            "line is reported on stderr, the rest is still encoded, and the status is 1.\n"
            "\n"
            "Example:\n"
            "  modesctl decode day.pcap | modesctl encode > day.ast\n",
    .run = run,
};
