/* Text from outside, made safe for a terminal, a log line or a JSON string. */
#ifndef DAEMON_BASE_PRINTABLE_H
#define DAEMON_BASE_PRINTABLE_H

#include <stddef.h>

/*
 * Copies `text` as valid UTF-8 without control characters; each other octet becomes \xNN. What does
 * not fit into `size` (above 0) is left off, at a character's end. Returns `out`.
 */
const char *printable(const char *text, char *out, size_t size);

#endif
