/*
 * Text as people save it, made into clean UTF-8.
 *
 * UTF-8, UTF-16 and UTF-32 are told apart by a byte-order mark or, without one, by the zero octets
 * of an ASCII first character. An octet that is not valid UTF-8 is read as Latin-1. The result has
 * no byte-order mark, and every line of it ends with one LF, whether it ended with CRLF, CR, LF or
 * the end of the input.
 */
#ifndef DAEMON_BASE_TEXT_FILE_H
#define DAEMON_BASE_TEXT_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Starts as all zeros. */
struct text_decoder {
    uint8_t unit_size; /* 0 until the encoding is known */
    bool big_endian;
    uint8_t held[4]; /* of a character that is not complete yet */
    uint8_t held_count;
    bool after_cr, in_line;
};

/* The most that one call can write for `size` octets of input. */
#define TEXT_DECODED_ROOM(size) (2 * (size) + 16)

/* Takes all of a piece of input, cut anywhere. Returns how much it wrote to `out`, with no NUL. */
size_t text_decode(struct text_decoder *decoder, const void *octets, size_t size, char *out);

/* Writes what is still held at the end of the input; `out` has TEXT_DECODED_ROOM(0). */
size_t text_decode_end(struct text_decoder *decoder, char *out);

/*
 * A whole text as a string, for the caller to free. NULL with errno set: ENOMEM, or EILSEQ if it
 * holds a NUL character and so is no text.
 */
char *text_from_octets(const void *octets, size_t size);

/* The same for a file. Also fails as open() and read() do, and with EFBIG above `max_size`. */
char *text_file_read(const char *path, size_t max_size);

/* Words for the errno of the two functions above. */
const char *text_file_strerror(int error);

/*
 * A stream of the clean text read from `descriptor`, for getline() and the like. It takes constant
 * memory, and does not hold back a line from a pipe. fclose() leaves the descriptor open. NULL
 * without memory.
 */
FILE *text_stream_open(int descriptor);

#endif
