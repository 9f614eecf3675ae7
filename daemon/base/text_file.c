#include "daemon/base/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BYTE_ORDER_MARK 0xfeff
#define REPLACEMENT_CHARACTER 0xfffd
#define STREAM_CHUNK 32768

/* A character, and the octets that it took: 0 if it needs more than there are. */
struct character {
    uint32_t code;
    size_t size;
};

static bool is_scalar(uint32_t code)
{
    return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}

static struct character read_utf8(const uint8_t *octets, size_t count, bool at_end)
{
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    struct character latin1 = {octets[0], 1};

    if (octets[0] < 0xc2 || octets[0] > 0xf4)
        return latin1;
    size_t size = 2 + (octets[0] >= 0xe0) + (octets[0] >= 0xf0);
    uint32_t code = octets[0] & (0x7f >> size);

    for (size_t i = 1; i < size; i++) {
        if (i == count && !at_end)
            return (struct character){0};
        if (i == count || (octets[i] & 0xc0) != 0x80)
            return latin1;
        code = code << 6 | (octets[i] & 0x3f);
    }
    return code >= least[size] && is_scalar(code) ? (struct character){code, size} : latin1;
}

static uint32_t held_unit(const struct text_decoder *decoder, size_t offset)
{
    uint32_t unit = 0;

    for (size_t i = 0; i < decoder->unit_size; i++)
        unit = unit << 8 |
               decoder->held[offset + (decoder->big_endian ? i : decoder->unit_size - 1 - i)];
    return unit;
}

static struct character read_wide(const struct text_decoder *decoder, bool at_end)
{
    struct character cut_short = {REPLACEMENT_CHARACTER, at_end ? decoder->held_count : 0};

    if (decoder->held_count < decoder->unit_size)
        return cut_short;
    uint32_t unit = held_unit(decoder, 0);

    if (decoder->unit_size == 2 && unit >> 10 == 0xd800 >> 10) {
        if (decoder->held_count < 4)
            return cut_short;
        uint32_t low = held_unit(decoder, 2);

        if (low >> 10 == 0xdc00 >> 10)
            return (struct character){0x10000 + ((unit & 0x3ff) << 10 | (low & 0x3ff)), 4};
    }
    return (struct character){is_scalar(unit) ? unit : REPLACEMENT_CHARACTER, decoder->unit_size};
}

static void detect_encoding(struct text_decoder *decoder, bool at_end)
{
    const uint8_t *held = decoder->held;
    bool two = decoder->held_count >= 2, four = decoder->held_count == 4;
    bool big = two && (held[0] == 0 || (held[0] == 0xfe && held[1] == 0xff));
    bool little = two && (held[1] == 0 || (held[0] == 0xff && held[1] == 0xfe));

    if (!at_end && !(big || little ? four : two))
        return;
    decoder->big_endian = big;
    if (!big && !little)
        decoder->unit_size = 1;
    else
        decoder->unit_size = four && memcmp(big ? held : held + 2, "\0", 2) == 0 ? 4 : 2;
}

static size_t write_character(struct text_decoder *decoder, uint32_t code, char *out)
{
    bool ends_crlf = code == '\n' && decoder->after_cr;

    decoder->after_cr = code == '\r';
    if (ends_crlf || code == BYTE_ORDER_MARK)
        return 0;
    decoder->in_line = code != '\r' && code != '\n';
    if (code < 0x80) {
        *out = (char)(decoder->in_line ? code : '\n');
        return 1;
    }
    size_t size = 2 + (code >= 0x800) + (code >= 0x10000);

    for (size_t i = size - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(0xf00 >> size | code);
    return size;
}

static size_t write_held(struct text_decoder *decoder, bool at_end, char *out)
{
    size_t length = 0;

    if (!decoder->unit_size)
        detect_encoding(decoder, at_end);
    while (decoder->unit_size && decoder->held_count) {
        struct character character = decoder->unit_size == 1
                                         ? read_utf8(decoder->held, decoder->held_count, at_end)
                                         : read_wide(decoder, at_end);

        if (!character.size)
            break;
        length += write_character(decoder, character.code, out + length);
        decoder->held_count -= character.size;
        memmove(decoder->held, decoder->held + character.size, decoder->held_count);
    }
    return length;
}

/* How many of the octets pass as they are. Nearly all do, so this sets the speed. */
static size_t plain_run(const uint8_t *octets, size_t size)
{
    size_t run = 0;

    while (run < size && octets[run] >= ' ' && octets[run] < 0x80)
        run++;
    return run;
}

size_t text_decode(struct text_decoder *decoder, const void *octets, size_t size, char *out)
{
    const uint8_t *in = octets;
    size_t length = 0;

    for (size_t i = 0; i < size;) {
        size_t run =
            decoder->unit_size == 1 && !decoder->held_count ? plain_run(in + i, size - i) : 0;

        if (run) {
            memcpy(out + length, in + i, run);
            length += run;
            i += run;
            decoder->after_cr = false;
            decoder->in_line = true;
        } else {
            decoder->held[decoder->held_count++] = in[i++];
            length += write_held(decoder, false, out + length);
        }
    }
    return length;
}

size_t text_decode_end(struct text_decoder *decoder, char *out)
{
    size_t length = write_held(decoder, true, out);

    if (decoder->in_line)
        length += write_character(decoder, '\n', out + length);
    return length;
}

char *text_from_octets(const void *octets, size_t size)
{
    struct text_decoder decoder = {0};
    char *text = malloc(TEXT_DECODED_ROOM(size) + TEXT_DECODED_ROOM(0));

    if (!text)
        return NULL;
    size_t length = text_decode(&decoder, octets, size, text);

    length += text_decode_end(&decoder, text + length);
    text[length] = '\0';
    if (strlen(text) < length) {
        free(text);
        errno = EILSEQ;
        return NULL;
    }
    return text;
}

/* Reads to the end, since a pipe does not tell its size. Returns 0 or an errno. */
static int read_all(int descriptor, size_t max_size, char **octets, size_t *size)
{
    for (size_t room = 0;;) {
        if (*size == room) {
            room = 2 * room + 4096;
            char *grown = realloc(*octets, room);

            if (!grown)
                return ENOMEM;
            *octets = grown;
        }
        ssize_t count = TEMP_FAILURE_RETRY(read(descriptor, *octets + *size, room - *size));

        if (count <= 0)
            return count < 0 ? errno : 0;
        *size += (size_t)count;
        if (*size > max_size)
            return EFBIG;
    }
}

char *text_file_read(const char *path, size_t max_size)
{
    /* A named pipe without a writer must read as empty, not hang a reload. */
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    char *octets = NULL, *text = NULL;
    size_t size = 0;

    if (descriptor < 0)
        return NULL;
    int error =
        fcntl(descriptor, F_SETFL, 0) ? errno : read_all(descriptor, max_size, &octets, &size);

    if (!error) {
        text = text_from_octets(octets, size);
        error = errno;
    }
    free(octets);
    close(descriptor);
    errno = error;
    return text;
}

const char *text_file_strerror(int error)
{
    return error == EILSEQ ? "Not a text file" : strerror(error);
}

struct text_stream {
    int descriptor;
    struct text_decoder decoder;
    bool ended;
    size_t taken, length;
    char text[TEXT_DECODED_ROOM(STREAM_CHUNK)];
};

static ssize_t stream_read(void *cookie, char *out, size_t room)
{
    struct text_stream *stream = cookie;

    while (stream->taken == stream->length && !stream->ended) {
        uint8_t octets[STREAM_CHUNK];
        ssize_t count = TEMP_FAILURE_RETRY(read(stream->descriptor, octets, sizeof octets));

        if (count < 0)
            return -1;
        stream->ended = count == 0;
        stream->taken = 0;
        stream->length = stream->ended
                             ? text_decode_end(&stream->decoder, stream->text)
                             : text_decode(&stream->decoder, octets, (size_t)count, stream->text);
    }
    size_t size = stream->length - stream->taken < room ? stream->length - stream->taken : room;

    memcpy(out, stream->text + stream->taken, size);
    stream->taken += size;
    return (ssize_t)size;
}

static int stream_close(void *cookie)
{
    free(cookie);
    return 0;
}

FILE *text_stream_open(int descriptor)
{
    struct text_stream *stream = calloc(1, sizeof *stream);

    if (!stream)
        return NULL;
    stream->descriptor = descriptor;

    FILE *file = fopencookie(stream, "r",
                             (cookie_io_functions_t){.read = stream_read, .close = stream_close});

    if (!file)
        free(stream);
    return file;
}
