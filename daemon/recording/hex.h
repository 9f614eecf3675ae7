/* Hex text as people paste it: one datagram a line, or a dump wrapped at any column. */
#ifndef DAEMON_RECORDING_HEX_H
#define DAEMON_RECORDING_HEX_H

#include "daemon/recording/splitter.h"

enum text_verdict {
    TEXT_NO,
    TEXT_MAYBE, /* text so far, but not yet a whole line with something on it */
    TEXT_YES,
};

/* Whether an input that starts with these octets is text, in UTF-8, UTF-16 or a code page. */
enum text_verdict hex_detect(const uint8_t *head, size_t size);

struct hex_reader;

/* `head` is the start of the text, which still has to be fed. NULL if memory runs out. */
struct hex_reader *hex_open(struct splitter *splitter, const uint8_t *head, size_t size);

/* Takes the next octets of the text. Returns false if memory runs out. */
bool hex_feed(struct hex_reader *reader, const uint8_t *octets, size_t size, enum supply supply);

void hex_close(struct hex_reader *reader);

#endif
