/* Tells a recording's format from its first octets. */
#ifndef DAEMON_RECORDING_FORMAT_H
#define DAEMON_RECORDING_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum recording_format {
    FORMAT_UNDECIDED,
    FORMAT_RAW,
    FORMAT_GPS,
    FORMAT_FINAL,
    FORMAT_HEX,
    FORMAT_PCAP,
    FORMAT_PCAPNG,
    FORMAT_COMPRESSED,
};

/*
 * Decides as soon as the octets allow, so that a live pipe is not held up. With `all_there_is` it
 * always decides; what is like no format is then taken for raw blocks, and fails as such.
 */
enum recording_format format_detect(const uint8_t *head, size_t size, bool all_there_is);

const char *format_name(enum recording_format format);

#endif
