/* Finds the ASTERIX in the packets of a capture. */
#ifndef DAEMON_RECORDING_PACKETS_H
#define DAEMON_RECORDING_PACKETS_H

#include "daemon/recording/sink.h"

#include <stdbool.h>

struct packet_reader;

/* `link_type` is one of libpcap's DLT_ numbers. NULL if memory runs out. */
struct packet_reader *packets_open(const struct recording_sink *sink, int link_type);

/* Takes the next frame, captured at `time_s` since 1970. Returns false if memory runs out. */
bool packets_add(struct packet_reader *reader, const uint8_t *frame, size_t size, double time_s);

/* At the end of the capture: hands over what fragments and streams still hold. */
void packets_flush(struct packet_reader *reader);

uint64_t packets_count(const struct packet_reader *reader);

void packets_close(struct packet_reader *reader);

#endif
